#ifndef TABLES_READ_OPTIONS_H_
#define TABLES_READ_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

namespace grouppath::tables {

// How to read a user's files. Whatever is left unset is detected, and a file that is ambiguous is
// refused with the name of the flag that settles it. The readers check these values themselves.
struct ReadOptions {
  // --format text|mtx|npy|svmlight, of DATA or --x. svmlight0 and svmlight1 give the first index.
  std::string format;
  // --delimiter comma|tab|semicolon|space|pipe, or the character itself.
  std::string delimiter;
  // --decimal point|comma.
  std::string decimal;
  // --encoding NAME: any that iconv knows, such as windows-1252.
  std::string encoding;
  // --skip-lines N: the lines above the table.
  std::optional<int> skip_lines;
  // --header, --no-header: whether the first line names the columns.
  std::optional<bool> header;
  // --row-names COL: the column that names the rows.
  std::string row_names;
  // --no-row-names: every column is data.
  bool no_row_names = false;
  // --text-columns COL[,COL…]: columns of categories, even if they hold numbers.
  std::vector<std::string> text_columns;
  // --transpose: DATA or --x has a row for each feature and a column for each observation.
  bool transpose = false;
  // --drop-incomplete: leaves out rows with a missing value, instead of refusing them.
  bool drop_incomplete = false;
};

// What to tell the user about a reading. No line holds a control code or ends in a newline.
struct ReadNotes {
  // One line for each file, such as `wine.csv: 178 rows × 14 columns, commas, a header`.
  std::vector<std::string> accounts;
  std::vector<std::string> warnings;
};

}  // namespace grouppath::tables

#endif  // TABLES_READ_OPTIONS_H_
