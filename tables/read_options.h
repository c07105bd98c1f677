#ifndef TABLES_READ_OPTIONS_H_
#define TABLES_READ_OPTIONS_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tables/setting.h"

namespace grouppath::tables {

// Files that a stranger has sent, as to a server. Their paths are only names: nothing is opened, so
// no format finds a file beside them. Only text and .npy are read, and nothing is decompressed.
struct UntrustedFiles {
  // By path. The reading takes them.
  std::map<std::string, std::string> content;
  // Asked before the reading takes so many bytes more of memory. False ends it with a refusal.
  std::function<bool(int64_t)> make_room;
};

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
  // mean or median, if a fit will fill missing features. They are then NaN or a level of their own,
  // and do not make a row incomplete.
  std::string impute;
  // More spellings of a missing value. One that is a number stands for all of its spellings.
  std::vector<std::string> na;
  // Columns of the features' file that describe its features, which are then in rows.
  std::vector<std::string> annotation;
  // The only columns of the features' file that are observations, likewise.
  std::vector<std::string> samples;
  // Pairs the rows of two files in their order, whatever their ids say.
  bool by_position = false;
  // The sheet of a workbook, by its name or its number from 1, and that of the second file.
  std::string sheet;
  std::string y_sheet;
  // How refusals and warnings name a setting. Never empty.
  Wording wording = AsField;
  // Null for the user's own files.
  UntrustedFiles* untrusted = nullptr;
};

// What to tell the user about a reading. No line holds a control code or ends in a newline.
struct ReadNotes {
  // One line for each file, such as `wine.csv: 178 rows × 14 columns, commas, a header`.
  std::vector<std::string> accounts;
  std::vector<std::string> warnings;
};

}  // namespace grouppath::tables

#endif  // TABLES_READ_OPTIONS_H_
