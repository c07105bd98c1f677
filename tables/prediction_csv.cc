#include "tables/prediction_csv.h"

#include <array>
#include <charconv>
#include <cstring>
#include <utility>

#include "tables/safe_text.h"

namespace grouppath::tables {

// Every field ends in a comma, and a row's last comma then becomes its newline.
void PredictionCsv::AppendText(const std::string& text, std::string& lines) const {
  lines += CsvField(for_terminal_ ? TerminalText(text) : text);
  lines += ',';
}

void PredictionCsv::StartRow(std::string& lines) {
  if (row_ < rows_.row_names.size()) AppendText(rows_.row_names[row_++], lines);
}

absl::StatusOr<std::string> PredictionCsv::Lines(const v1::PredictResponse& batch) {
  const v1::Matrix& matrix = batch.values();
  const size_t count = size_t{1} * matrix.rows() * matrix.columns();
  const std::string& packed = matrix.packed_values();
  if (batch.response_names().empty() || (matrix.rows() > 0 && matrix.columns() <= 0) ||
      (packed.empty() ? std::cmp_not_equal(matrix.values_size(), count)
                      : packed.size() != count * sizeof(double))) {
    return absl::InternalError("the service sent a broken matrix");
  }

  std::string lines;
  if (!std::exchange(begun_, true)) {
    if (!rows_.row_names.empty()) AppendText(rows_.row_names_heading, lines);
    if (batch.type() == v1::PREDICTION_TYPE_CLASS) {
      AppendText(label_heading_, lines);
    } else {
      for (const std::string& response : batch.response_names()) AppendText(response, lines);
    }
    lines.back() = '\n';
  }
  for (const std::string& label : batch.labels()) {
    StartRow(lines);
    AppendText(label, lines);
    lines.back() = '\n';
  }
  const char* next =
      packed.empty() ? reinterpret_cast<const char*>(matrix.values().data()) : packed.data();
  for (int row = 0; row < matrix.rows(); ++row) {
    StartRow(lines);
    for (int column = 0; column < matrix.columns(); ++column, next += sizeof(double)) {
      double number = 0;
      std::memcpy(&number, next, sizeof number);
      std::array<char, 32> digits;
      lines.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
      lines += ',';
    }
    lines.back() = '\n';
  }
  return lines;
}

}  // namespace grouppath::tables
