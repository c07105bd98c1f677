#include "tables/base/table.h"

#include <cmath>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {

std::string Table::Text(int row, int column) const {
  if (grid) return CleanLabel(grid->At(first_grid_row + row, grid_columns[column]));
  return FormatNumber(Number(row, column));
}

std::string Table::Name(int column) const {
  return names.empty() ? prefix + std::to_string(column + first_index) : names[column];
}

std::string Table::Place(int row, int column) const {
  const std::string name = names.empty() ? std::to_string(column + 1) : Quoted(names[column]);
  if (!grid) return Join(file, ", row ", row + 1, ", column ", name);
  if (!grid->transposed) {
    return Join(file, ", line ", grid->records[first_grid_row + row].line, ", column ", name);
  }
  return Join(
      file, ", line ", grid->records[grid_columns[column]].line,
      names.empty() ? "" : " (" + name + ")", ", column ",
      row_names.empty() ? std::to_string(first_grid_row + row + 1) : Quoted(row_names[row]));
}

void Table::AppendCell(std::string_view text, int64_t line) {
  if (!grid) {
    grid = Grid{.width = 1};
    grid_columns = {0};
  }
  grid->records.push_back(
      {.start = grid->text.size(), .first_cell = grid->ends.size(), .line = line, .width = 1});
  grid->text += text;
  grid->ends.push_back(text.size());
  numbers.push_back(NumberOrNaN(text, '.'));
}

void Table::FindFiniteColumns() {
  if (binary) {
    finite = binary->Survey(by_column ? columns : rows, by_column ? rows : columns, by_column);
    return;
  }
  finite.assign(columns, true);
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (!std::isfinite(numbers[i])) finite[by_column ? i / rows : i % columns] = false;
  }
}

ColumnIndex::ColumnIndex(const std::vector<std::string>& names, int columns)
    : names_(names), columns_(columns) {
  exact_.reserve(names.size());
  for (int column = 0; column < std::ssize(names); ++column) exact_.emplace(names[column], column);
}

std::optional<int> ColumnIndex::Find(std::string_view name) {
  if (names_.empty()) {
    if (name.find_first_of("VvXxYy") == 0) name.remove_prefix(1);
    const int64_t position = ParseCount(name).value_or(0);
    if (position < 1 || position > columns_) return std::nullopt;
    return static_cast<int>(position - 1);
  }
  if (const auto found = exact_.find(name); found != exact_.end()) return found->second;
  if (folded_.empty()) {
    for (int column = 0; column < columns_; ++column) folded_.emplace(Fold(names_[column]), column);
  }
  const auto [first, end] = folded_.equal_range(Fold(name));
  if (first == end) return std::nullopt;
  if (const auto second = std::next(first); second != end) {
    Refuse(Quoted(name), " could be column ", Quoted(names_[first->second]), " or ",
           Quoted(names_[second->second]), "; spell it as one of them");
  }
  return first->second;
}

}  // namespace grouppath::tables
