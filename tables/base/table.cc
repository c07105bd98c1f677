#include "tables/base/table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tables/base/file_bytes.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {

namespace {

double StoredValue(const SparseRows& sparse, int row, int column) {
  double sum = 0;
  for (int64_t at = sparse.starts[row]; at < sparse.starts[row + 1]; ++at) {
    if (sparse.indices[at] == column) sum += sparse.values[at];
  }
  return sum;
}

}  // namespace

std::string Table::Text(int row, int column) const {
  if (grid) return CleanLabel(grid->At(first_grid_row + row, grid_columns[column]));
  if (const auto text = levels.find(column); text != levels.end()) {
    const double level = StoredValue(*sparse, row, column);
    return std::isnan(level) ? "" : text->second[static_cast<size_t>(level)];
  }
  return FormatNumber(Number(row, column));
}

bool Table::IsMissing(int row, int column) const {
  if (!std::isnan(Number(row, column))) return false;
  const std::string text = Text(row, column);
  if (Declaration(column) == Declared::kCategories ? text.empty() : tables::IsMissing(text)) {
    return true;
  }
  const std::optional<double> number = ParseAnyNumber(text);
  return std::ranges::any_of(missing, [&](const std::string& spelling) {
    return spelling == text || (number && number == ParseAnyNumber(spelling));
  });
}

std::string Table::Name(int column) const {
  return names.empty() ? prefix + std::to_string(column + first_index) : names[column];
}

std::string Table::Place(int row, int column) const {
  const std::string name = names.empty() ? std::to_string(column + 1) : Quoted(names[column]);
  if (!grid) return Join(file, ", row ", row + 1, ", column ", name);
  if (!grid->transposed) {
    return Join(file, ", ", grid->unit, " ", grid->records[first_grid_row + row].line, ", column ",
                name);
  }
  return Join(
      file, ", ", grid->unit, " ", grid->records[grid_columns[column]].line,
      names.empty() ? "" : " (" + name + ")", ", column ",
      row_names.empty() ? std::to_string(first_grid_row + row + 1) : Quoted(row_names[row]));
}

void Table::AppendCell(std::string_view text, int64_t line) {
  if (!grid) {
    grid = Grid{.width = 1};
    grid_columns = {0};
  }
  grid->AddRecord(line);
  grid->AddCell(text);
  numbers.push_back(NumberOrNaN(text, '.'));
}

void Table::Transpose() {
  if (sparse) sparse = tables::Transpose(*sparse, columns);
  std::swap(rows, columns);
  by_column = !by_column;
}

void Table::FindFiniteColumns() {
  if (binary) {
    finite = binary->Survey(by_column ? columns : rows, by_column ? rows : columns, by_column);
    return;
  }
  finite.assign(columns, true);
  for (size_t at = 0; sparse && at < sparse->values.size(); ++at) {
    if (!std::isfinite(sparse->values[at])) finite[sparse->indices[at]] = false;
  }
  for (const auto& [column, texts] : levels) finite[column] = false;
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (!std::isfinite(numbers[i])) finite[by_column ? i / rows : i % columns] = false;
  }
}

void Table::MarkMissing(const std::string& spelling, std::optional<int> column) {
  missing.push_back(CleanLabel(spelling));
  const std::optional<double> number = ParseAnyNumber(spelling);
  if (!number) return;
  if (sparse) {
    for (size_t at = 0; at < sparse->values.size(); ++at) {
      if (sparse->values[at] == *number && !levels.contains(sparse->indices[at]))
        sparse->values.Set(at, NAN);
    }
    return;
  }
  if (binary) {
    // Only a matrix that holds the number has to be widened.
    bool holds = false;
    const size_t lines = by_column ? columns : rows;
    const size_t length = by_column ? rows : columns;
    for (size_t at = 0; !holds && at < lines * length; ++at) {
      holds = binary->At(at / length, at % length) == *number;
    }
    if (!holds) return;
    if (lines * length > LargestSize() / sizeof(double)) {
      Refuse(file, " is too large for ", kNa, " to apply to it; write NaN in place of ", spelling);
    }
    numbers.resize(lines * length);
    for (size_t at = 0; at < numbers.size(); ++at)
      numbers[at] = binary->At(at / length, at % length);
    binary.reset();
  }
  if (!column) {
    std::ranges::replace(numbers, *number, double{NAN});
    return;
  }
  for (size_t row = 0; std::cmp_less(row, rows); ++row) {
    double& value = numbers[by_column ? size_t{1} * *column * rows + row : row * columns + *column];
    if (value == *number) value = NAN;
  }
}

double Table::SparseNumber(int row, int column) const {
  if (levels.contains(column)) return NumberOrNaN(Text(row, column), '.');
  return StoredValue(*sparse, row, column);
}

}  // namespace grouppath::tables
