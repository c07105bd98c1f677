#ifndef TABLES_TEXT_DELIMITER_H_
#define TABLES_TEXT_DELIMITER_H_

#include <string>
#include <string_view>

#include "tables/read_options.h"

namespace grouppath::tables {

// The delimiter that `options` names or else the one that splits `text` most cleanly, which is
// kNoDelimiter for a single column. `file_name` may say that the file is CSV.
char ChooseDelimiter(std::string_view text, std::string_view file_name, const ReadOptions& options);

// "commas", "tabs" and so on.
std::string DescribeDelimiter(char delimiter);

}  // namespace grouppath::tables

#endif  // TABLES_TEXT_DELIMITER_H_
