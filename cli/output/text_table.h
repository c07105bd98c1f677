#ifndef CLI_OUTPUT_TEXT_TABLE_H_
#define CLI_OUTPUT_TEXT_TABLE_H_

#include <cstdint>
#include <string>
#include <vector>

namespace grouppath::cli {

// Columns of text for people to read. Cells may hold users' text as it is.
class TextTable {
 public:
  enum Alignment : std::uint8_t { kRight, kLeft };

  struct Column {
    std::string heading;
    Alignment alignment = kRight;
    // The least width. Set it where rows are printed before all are known.
    size_t width = 0;
  };

  explicit TextTable(std::vector<Column> columns);

  // `cells` has at most one entry for each column.
  void AddRow(std::vector<std::string> cells);

  // Prints the rows added since the last call, below the headings if there was none.
  void Flush();

 private:
  [[nodiscard]] std::string Line(const std::vector<std::string>& cells) const;

  std::vector<Column> columns_;
  std::vector<std::vector<std::string>> rows_;
  bool headed_ = false;
};

// `value` to four significant digits.
std::string Rounded(double value);

// "1 row" or "2 rows".
std::string Counted(int64_t count, const std::string& noun);

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_TEXT_TABLE_H_
