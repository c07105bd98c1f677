#ifndef TABLES_TEXT_COLUMN_SURVEY_H_
#define TABLES_TEXT_COLUMN_SURVEY_H_

#include <vector>

#include "tables/base/grid.h"

namespace grouppath::tables {

// What the body of a table holds in one column.
struct ColumnSurvey {
  bool used = false;
  // Most of its values are numbers.
  bool numeric = false;
  // Some of them are not whole.
  bool fractional = false;
};

// Surveys the first few hundred columns in some of the rows from `first_row`.
std::vector<ColumnSurvey> SurveyColumns(const Grid& grid, int first_row);

// What a row holds in the numeric columns.
struct RowSurvey {
  int words = 0;
  std::vector<double> numbers;
};

RowSurvey SurveyRow(const Grid& grid, int row, const std::vector<ColumnSurvey>& columns);

}  // namespace grouppath::tables

#endif  // TABLES_TEXT_COLUMN_SURVEY_H_
