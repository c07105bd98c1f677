#include "tables/text/headings.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <set>
#include <string_view>
#include <unordered_set>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/text/column_survey.h"

namespace grouppath::tables {
namespace {

bool Increasing(const std::vector<double>& numbers) {
  return std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end();
}

bool EvenlySpaced(const std::vector<double>& numbers) {
  const double step = numbers.size() < 2 ? 1 : numbers[1] - numbers[0];
  const auto uneven = [&](double a, double b) {
    return std::abs(b - a - step) > 1e-6 * std::abs(step);
  };
  return step != 0 && std::ranges::adjacent_find(numbers, uneven) == numbers.end();
}

// Whether most of the first row's cells are names that the caller is looking for.
bool HoldsExpectedNames(const Grid& grid, const Expectations& expected) {
  std::set<std::string_view> found;
  for (int column = 0; column < grid.columns() && !expected.names.empty(); ++column) {
    if (expected.names.contains(Fold(grid.At(0, column)))) found.insert(grid.At(0, column));
  }
  const auto is_word = [](std::string_view name) { return !ParseAnyNumber(name); };
  return std::ranges::any_of(found, is_word) ||
         (found.size() > 2 && 2 * std::ssize(found) > grid.columns());
}

// In a table of text alone, a name is what the column does not hold again.
bool FirstRowRecurs(const Grid& grid) {
  for (int row = 1; row < grid.rows(); ++row) {
    for (int column = 0; column < grid.columns(); ++column) {
      if (!grid.At(0, column).empty() && grid.At(row, column) == grid.At(0, column)) return true;
    }
  }
  return false;
}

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

bool HasHeader(const Grid& grid, const std::string& file, const ReadOptions& options,
               const Expectations& expected) {
  const std::vector<ColumnSurvey> body = SurveyColumns(grid, 1);
  const RowSurvey first = SurveyRow(grid, 0, body);
  const std::vector<double>& numbers = first.numbers;
  const bool evident = first.words > 0 && first.words >= std::ssize(numbers);
  // One setting serves two files, so it leaves alone the one that it cannot be meant for.
  if (options.header == false) return evident && expected.paired;
  if (options.header == true) return evident || expected.rows != grid.rows();
  if (evident || HoldsExpectedNames(grid, expected)) return true;

  if (grid.rows() == 1) {
    for (int column = 0; column < grid.columns(); ++column) {
      if (ParseAnyNumber(grid.At(0, column))) return false;
    }
    return true;
  }
  const bool no_corner = grid.columns() > 1 && grid.At(0, 0).empty() && !grid.At(1, 0).empty();
  if (first.words == 0 && numbers.empty()) {
    return (no_corner || std::ranges::none_of(body, &ColumnSurvey::numeric)) &&
           !FirstRowRecurs(grid);
  }

  // Numbers name columns too: pandas' 0, 1, 2, or years, or wavelengths.
  const bool whole = std::ranges::all_of(numbers, IsWhole);
  const bool stands_out = whole && std::ranges::any_of(body, &ColumnSurvey::fractional);
  const bool counts = EvenlySpaced(numbers) && whole && numbers.front() == 0 &&
                      numbers.back() == std::ssize(numbers) - 1;
  const bool series = (EvenlySpaced(numbers) && numbers.size() > 5) ||
                      (Increasing(numbers) && stands_out && numbers.size() > 4);
  if (counts && expected.rows) return expected.rows != grid.rows();
  if (series || (counts && stands_out && numbers.size() > 1)) return true;
  if (first.words == 0 && !no_corner) return false;
  if (Increasing(numbers) && whole) return true;
  Refuse(file, ": the first ", grid.transposed ? "column" : "row",
         " could be names or data, since only part of it is numbers; pass ",
         Mention{kHeader, "true"}, " or ", Mention{kHeader, "false"});
}

std::optional<int> FindRowNames(const Grid& grid, const std::vector<std::string>& names,
                                const std::string& file, const ReadOptions& options,
                                const Expectations& expected) {
  if (options.no_row_names) return std::nullopt;
  if (!options.row_names.empty()) {
    const auto column = ColumnIndex(names, grid.columns()).Find(options.row_names);
    if (column) return column;
    if (!expected.paired) {
      Refuse(kRowNames, " is ", Quoted(options.row_names), ", but ", file, " has no such column");
    }
  }
  if (grid.columns() < 2) return std::nullopt;
  if (names.empty()) {
    const bool wanted = expected.names.contains("1") || expected.names.contains("v1") ||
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
    const bool identifier = NamesIdentifier(names[column]);
    // Further right, a column of numbers such as "index" is as likely to be a measurement.
    if ((column == 0 || identifier) && !wanted(column) &&
        HoldsRowNames(grid, 1, column, identifier && column == 0)) {
      return column;
    }
  }
  return std::nullopt;
}

}  // namespace grouppath::tables
