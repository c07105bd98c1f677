#include "tables/identity/row_names.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <unordered_set>

#include "tables/base/column_index.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/identity/annotation.h"

namespace grouppath::tables {
namespace {

bool NamesIdentifier(const std::string& name) {
  static constexpr auto kNames = std::to_array<std::string_view>(
      {"id", "index", "row", "rowid", "rowname", "rownames", "row.names", "sample", "sampleid",
       "name", "gene", "geneid", "probe", "feature", "id_ref"});
  const std::string folded = Fold(name);
  return std::ranges::find(kNames, folded) != kNames.end() || folded.ends_with("_id") ||
         folded.ends_with(".id");
}

// Whether the cells of `column` all differ, and are mostly text or, if `or_whole`, whole numbers.
bool HoldsRowNames(const Grid& grid, int first_row, int column, bool or_whole) {
  std::unordered_set<std::string_view> seen;
  int numbers = 0;
  bool whole = or_whole;
  for (int row = first_row; row < grid.rows(); ++row) {
    const std::string_view cell = grid.At(row, column);
    if (IsMissing(cell) || !seen.insert(cell).second) return false;
    const auto number = ParseAnyNumber(cell);
    numbers += number || LooksLikeQuantity(cell) ? 1 : 0;
    whole = whole && number && IsWhole(*number);
  }
  return whole || 2 * numbers < grid.rows() - first_row;
}

}  // namespace

std::optional<int> FindGivenRowNames(const Grid& grid, const std::vector<std::string>& names,
                                     const std::string& file, const ReadOptions& options,
                                     const Expectations& expected) {
  if (options.row_names.empty()) return std::nullopt;
  ColumnIndex index(names, grid.columns(), expected.second ? "y" : "x");
  std::optional<int> column = index.Find(options.row_names);
  // A header has lost the # that it started with.
  if (!column && options.row_names.starts_with('#'))
    column = index.Find(options.row_names.substr(1));
  if (!column && !expected.paired) {
    Refuse(kRowNames, " is ", Quoted(options.row_names), ", but ", file, " has no such column");
  }
  return column;
}

std::optional<int> GuessRowNames(const Grid& grid, const std::vector<std::string>& names,
                                 const Expectations& expected) {
  if (grid.columns() < 2) return std::nullopt;
  if (names.empty()) {
    const bool wanted = expected.names.contains("1") ||
                        (expected.names.contains("v1") && !expected.numbers_first) ||
                        expected.columns == grid.columns();
    return !wanted && HoldsRowNames(grid, 0, 0, false) ? std::optional(0) : std::nullopt;
  }
  const auto wanted = [&](int column) { return expected.names.contains(Fold(names[column])); };
  // pandas leaves the index unnamed, then calls it "Unnamed: 0"; readr calls it "...1".
  if (!wanted(0) && (names[0].empty() || names[0] == "Unnamed: 0" || names[0] == "...1")) {
    for (int row = 1; row < grid.rows(); ++row) {
      if (!grid.At(row, 0).empty()) return 0;
    }
  }
  for (int column = 0; column < grid.columns(); ++column) {
    const bool identifier = NamesIdentifier(names[column]) ||
                            (grid.transposed && column == 0 && DescribesFeatures(names[0]));
    // Further right, a column of numbers such as "index" is as likely to be a measurement.
    if ((column == 0 || identifier) && !wanted(column) &&
        HoldsRowNames(grid, 1, column, identifier && column == 0)) {
      return column;
    }
  }
  return std::nullopt;
}

}  // namespace grouppath::tables
