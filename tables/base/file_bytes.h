#ifndef TABLES_BASE_FILE_BYTES_H_
#define TABLES_BASE_FILE_BYTES_H_

#include <cstddef>
#include <string>

namespace grouppath::tables {

struct File {
  // What messages call it.
  std::string name;
  // Its content, uncompressed.
  std::string bytes;
  bool gzipped = false;
};

// Reads a whole file, or standard input for "-".
File ReadFile(const std::string& path);

// Refuses a workbook, archive or other format that is not read, and says what to do instead.
void RefuseForeignFormat(const File& file);

// The most bytes that a file, or a matrix made from it, may take: a third of the machine's memory.
size_t LargestSize();

}  // namespace grouppath::tables

#endif  // TABLES_BASE_FILE_BYTES_H_
