#ifndef TABLES_MEMORY_H_
#define TABLES_MEMORY_H_

#include <cstddef>

namespace grouppath::tables {

// The bytes of memory from which the readers' limits follow. They are all that the machine has,
// until a program that knows of a tighter bound, such as its control group's, sets that.
size_t Memory();
void SetMemory(size_t bytes);

}  // namespace grouppath::tables

#endif  // TABLES_MEMORY_H_
