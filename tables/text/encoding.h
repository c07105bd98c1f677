#ifndef TABLES_TEXT_ENCODING_H_
#define TABLES_TEXT_ENCODING_H_

#include <string>

#include "tables/base/file_bytes.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Turns `file` into UTF-8 with \n line ends and no byte-order mark. `options.encoding` is used
// unless the file has such a mark; a guess gets a warning. Returns the encoding that it had.
std::string DecodeText(File& file, const ReadOptions& options, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_TEXT_ENCODING_H_
