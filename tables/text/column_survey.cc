#include "tables/text/column_survey.h"

#include <algorithm>

#include "tables/base/numbers.h"

namespace grouppath::tables {
namespace {

constexpr int kSurveyedRows = 50;
constexpr int kSurveyedColumns = 300;

}  // namespace

std::vector<ColumnSurvey> SurveyColumns(const Grid& grid, int first_row) {
  std::vector<ColumnSurvey> columns(std::min(grid.columns(), kSurveyedColumns));
  const int end = std::min(grid.rows(), first_row + kSurveyedRows);
  for (int column = 0; column < std::ssize(columns); ++column) {
    ColumnSurvey& survey = columns[column];
    int numbers = 0;
    int words = 0;
    for (int row = first_row; row < end; ++row) {
      const std::string_view cell = grid.At(row, column);
      survey.used = survey.used || !cell.empty();
      if (const auto number = ParseAnyNumber(cell)) {
        ++numbers;
        survey.fractional = survey.fractional || !IsWhole(*number);
      } else if (!IsMissing(cell)) {
        ++words;
      }
    }
    survey.numeric = numbers > 0 && numbers >= words;
  }
  return columns;
}

RowSurvey SurveyRow(const Grid& grid, int row, const std::vector<ColumnSurvey>& columns) {
  RowSurvey survey;
  for (int column = 0; column < std::ssize(columns); ++column) {
    if (!columns[column].numeric) continue;
    const std::string_view cell = grid.At(row, column);
    if (const auto number = ParseAnyNumber(cell)) {
      survey.numbers.push_back(*number);
    } else if (!IsMissing(cell)) {
      ++survey.words;
    }
  }
  return survey;
}

}  // namespace grouppath::tables
