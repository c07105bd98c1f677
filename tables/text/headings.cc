#include "tables/text/headings.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "tables/base/ids.h"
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

// Whether each step between `numbers` is within a factor of 2 of the one before, as with the
// wavelengths of a spectrometer, which are rounded or even in frequency.
bool NearlyEvenlySpaced(const std::vector<double>& numbers) {
  for (size_t i = 2; i < numbers.size(); ++i) {
    const double ratio = (numbers[i] - numbers[i - 1]) / (numbers[i - 1] - numbers[i - 2]);
    if (!(ratio >= 0.5 && ratio <= 2)) return false;
  }
  return true;
}

// Whether the first row is the axis of the spectra below it: it runs one way, and either lies far
// from all their values, or runs more evenly than any of them.
bool FirstRowIsAxis(const Grid& grid, const std::vector<ColumnSurvey>& body,
                    const std::vector<double>& axis) {
  constexpr int kComparedRows = 20;
  constexpr size_t kLongAxis = 12;
  const bool falling = std::ranges::adjacent_find(axis, std::less_equal()) == axis.end();
  if (axis.size() < 3 || grid.rows() < 4 || !(Increasing(axis) || falling)) return false;
  const auto [lowest, highest] = std::ranges::minmax(axis);
  double low = INFINITY;
  double high = -INFINITY;
  bool evenest = axis.size() >= kLongAxis && NearlyEvenlySpaced(axis);
  for (int row = 1; row < std::min(grid.rows(), kComparedRows + 1); ++row) {
    const std::vector<double> numbers = SurveyRow(grid, row, body).numbers;
    if (numbers.empty()) continue;
    low = std::min(low, std::ranges::min(numbers));
    high = std::max(high, std::ranges::max(numbers));
    evenest = evenest && !NearlyEvenlySpaced(numbers);
  }
  // An outlying sample is scaled or shifted, but is not also smooth.
  const double gap = std::max(lowest - high, low - highest);
  const bool far = high > low && gap > (NearlyEvenlySpaced(axis) ? 3 : 100) * (high - low);
  return evenest || far;
}

// Whether the first row has one of the other file's ids where the second row does, or nothing if
// the second has none.
std::optional<bool> FirstRowHasId(const Grid& grid, const Expectations& expected) {
  for (int column = 0; !expected.ids.empty() && column < std::min(grid.columns(), 3); ++column) {
    const std::string id = IdKey(grid.At(1, column));
    if (IsNumericId(id) || !expected.ids.contains(id)) continue;
    return expected.ids.contains(IdKey(grid.At(0, column)));
  }
  return std::nullopt;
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
  const std::optional<bool> has_id = FirstRowHasId(grid, expected);
  if (has_id == true) return false;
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
  if (FirstRowIsAxis(grid, body, numbers)) return true;
  // The one row that the other file lacks is the header, if its numbers could be an axis.
  if (has_id == false && grid.rows() == expected.id_rows + 1 && numbers.size() > 1 &&
      Increasing(numbers) && !body.front().numeric) {
    return true;
  }
  if (first.words == 0 && !no_corner) return false;
  if (Increasing(numbers) && whole) return true;
  Refuse(file, ": the first ", grid.transposed ? "column" : "row",
         " could be names or data, since only part of it is numbers; pass ",
         Mention{kHeader, "true"}, " or ", Mention{kHeader, "false"});
}

}  // namespace grouppath::tables
