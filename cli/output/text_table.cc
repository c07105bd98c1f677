#include "cli/output/text_table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/output/terminal.h"
#include "tables/safe_text.h"

namespace grouppath::cli {

TextTable::TextTable(std::vector<Column> columns) : columns_(std::move(columns)) {
  for (Column& column : columns_) {
    column.heading = tables::TerminalText(column.heading);
    column.width = std::max(column.width, DisplayWidth(column.heading));
  }
}

void TextTable::AddRow(std::vector<std::string> cells) {
  for (size_t i = 0; i < cells.size(); ++i) {
    cells[i] = tables::TerminalText(cells[i]);
    columns_[i].width = std::max(columns_[i].width, DisplayWidth(cells[i]));
  }
  rows_.push_back(std::move(cells));
}

void TextTable::Flush() {
  std::string text;
  if (!std::exchange(headed_, true)) {
    std::vector<std::string> headings;
    headings.reserve(columns_.size());
    for (const Column& column : columns_) headings.push_back(column.heading);
    text = Styled(Style::kDim, Line(headings)) + "\n";
  }
  for (const std::vector<std::string>& row : rows_) absl::StrAppend(&text, Line(row), "\n");
  rows_.clear();
  Print(text);
}

std::string TextTable::Line(const std::vector<std::string>& cells) const {
  std::string line;
  for (size_t i = 0; i < cells.size(); ++i) {
    const std::string padding(columns_[i].width - DisplayWidth(cells[i]), ' ');
    line += columns_[i].alignment == kLeft ? cells[i] + padding : padding + cells[i];
    line += "  ";
  }
  absl::StripTrailingAsciiWhitespace(&line);
  return line;
}

std::string Rounded(double value) {
  if (value == 0) return "0";
  // Up to a million, every digit is shorter than an exponent.
  if (std::abs(value) >= 999.95 && std::abs(value) < 1e6) return absl::StrFormat("%.0f", value);
  return absl::StrFormat("%#.4g", value);
}

std::string Counted(int64_t count, const std::string& noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : noun.ends_with('s') ? "es" : "s");
}

}  // namespace grouppath::cli
