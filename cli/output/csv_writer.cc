#include "cli/output/csv_writer.h"

#include <unistd.h>

#include <array>
#include <charconv>
#include <utility>

#include "cli/output/terminal.h"
#include "tables/safe_text.h"

namespace grouppath::cli {

CsvWriter::CsvWriter() : for_terminal_(isatty(STDOUT_FILENO) != 0) {}

CsvWriter::~CsvWriter() { Print(held_); }

void CsvWriter::Text(const std::string& text) {
  StartField();
  held_ += tables::CsvField(for_terminal_ ? tables::TerminalText(text) : text);
}

void CsvWriter::Number(double number) {
  StartField();
  std::array<char, 32> digits;
  held_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

void CsvWriter::EndRow() {
  constexpr size_t kMostHeldBytes = size_t{1} << 16;
  held_ += '\n';
  row_is_empty_ = true;
  if (held_.size() < kMostHeldBytes) return;
  Print(held_);
  held_.clear();
}

void CsvWriter::StartField() {
  if (!std::exchange(row_is_empty_, false)) held_ += ',';
}

}  // namespace grouppath::cli
