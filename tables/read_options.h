#ifndef TABLES_READ_OPTIONS_H_
#define TABLES_READ_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "tables/setting.h"

namespace grouppath::tables {

// How to read a user's files. Whatever is left unset is detected, and a file that is ambiguous is
// refused with the setting that settles it. The readers check these values themselves.
struct ReadOptions {
  // Of the features' file: a name from formats/formats.h, such as text, mtx, npy or svmlight.
  std::string format;
  // comma, tab, semicolon, space, pipe, or the character itself.
  std::string delimiter;
  // The decimal mark: point or comma.
  std::string decimal;
  // Any that iconv knows, such as windows-1252.
  std::string encoding;
  // The number of lines above the table.
  std::optional<int> skip_lines;
  // Whether the first line names the columns.
  std::optional<bool> header;
  // The column that names the rows.
  std::string row_names;
  // Every column is data.
  bool no_row_names = false;
  // Columns of categories, even if they hold numbers.
  std::vector<std::string> text_columns;
  // The features' file has a row for each feature and a column for each observation.
  bool transpose = false;
  // Leaves out rows with a missing value, instead of refusing them.
  bool drop_incomplete = false;
  // How refusals and warnings name a setting. Never empty.
  Wording wording = AsField;
};

// What to tell the user about a reading. No line holds a control code or ends in a newline.
struct ReadNotes {
  // One line for each file, such as `wine.csv: 178 rows × 14 columns, commas, a header`.
  std::vector<std::string> accounts;
  std::vector<std::string> warnings;
};

}  // namespace grouppath::tables

#endif  // TABLES_READ_OPTIONS_H_
