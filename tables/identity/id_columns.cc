#include "tables/identity/id_columns.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

// Ids stand among the first or the last columns, unless both files give them the same heading.
constexpr int kEdgeColumns = 8;
// Every pair of columns is compared, so a table of free text is cut short.
constexpr size_t kMostIdColumns = 48;

// No heading, or one that row numbers get from reset_index, read.csv and rownames_to_column.
bool HeadsRowNumbers(std::string_view key) {
  return key.empty() || key == "index" || key == "level0" || key == "x" || key == "rowname" ||
         key.starts_with("unnamed");
}

IdColumn DescribeIds(std::vector<std::string> values, const std::string& heading) {
  IdColumn ids{.heading = heading, .heading_key = HeadingKey(heading), .values = std::move(values)};
  ids.keys.reserve(ids.values.size());
  for (const std::string& value : ids.values) ids.keys.push_back(IdKey(value));
  std::unordered_set<std::string_view> distinct(ids.values.begin(), ids.values.end());
  distinct.erase("");
  ids.distinct = static_cast<int>(distinct.size());
  ids.numeric = 2 * std::ranges::count_if(ids.keys, IsNumericId) > ids.distinct;
  ids.counts = OnlyCountsRows(ids.values);
  ids.may_be_stale =
      HeadsRowNumbers(ids.heading_key) && std::ranges::all_of(ids.values, IsNumericId);
  return ids;
}

// The values of `column`, unless over a fifth are missing or repeats, or it is a measurement.
std::optional<std::vector<std::string>> NearlyDistinct(const Table& table, int column) {
  std::vector<std::string> values;
  std::unordered_set<std::string> seen;
  for (int row = 0, faults = 0; row < table.rows; ++row) {
    // Ids such as 10317.0012 exist, but stand first.
    const double number = table.Number(row, column);
    if (column > 0 && !std::isnan(number) && number != std::trunc(number)) return std::nullopt;
    values.push_back(table.IsMissing(row, column) ? "" : table.Text(row, column));
    const bool fault = values.back().empty() || !seen.insert(values.back()).second;
    if (fault && 5 * ++faults > table.rows) return std::nullopt;
  }
  return values;
}

bool HasRole(const Table& table, int column, const Expectations& expected) {
  if (!table.names.empty()) return expected.names.contains(Fold(table.names[column]));
  // A bare number is looked for in the second file.
  return expected.names.contains(Fold(table.Name(column))) ||
         (table.prefix != "x" && expected.names.contains(std::to_string(column + 1)));
}

}  // namespace

std::vector<IdColumn> FindIdColumns(const Table& table, const Expectations& expected,
                                    const std::unordered_set<std::string>& headings) {
  std::vector<IdColumn> found;
  if (!table.row_names.empty()) {
    IdColumn& names = found.emplace_back(DescribeIds(table.row_names, table.row_names_heading));
    names.leads = true;
    names.certain = table.row_names_certain;
    if (names.certain) names.may_be_stale = false;
  }
  // A table's only column is its data.
  const bool only_data = table.columns < 2 && !table.may_hold_ids;
  if (table.row_names_certain || !table.grid || only_data) return found;
  for (int column = 0; column < table.columns && found.size() < kMostIdColumns; ++column) {
    const std::string heading = table.names.empty() ? "" : table.names[column];
    const bool at_edge = column < kEdgeColumns || column >= table.columns - kEdgeColumns;
    if (!at_edge && !std::isnan(table.Number(0, column)) &&
        (headings.empty() || !headings.contains(HeadingKey(heading)))) {
      continue;
    }
    std::optional<std::vector<std::string>> values = NearlyDistinct(table, column);
    if (!values || HasRole(table, column, expected)) continue;
    IdColumn& ids = found.emplace_back(DescribeIds(*std::move(values), heading));
    ids.column = column;
    ids.leads = column == 0;
  }
  return found;
}

std::string HeadingKey(const std::string& heading) {
  std::string key = IdKey(heading);
  std::string_view rest = key;
  for (const std::string_view made_up : {"v", "unnamed", "column"}) {
    if (rest.starts_with(made_up)) rest.remove_prefix(made_up.size());
  }
  return IsNumericId(rest) ? "" : key;
}

bool OnlyCountsRows(const std::vector<std::string>& names) {
  const int start = !names.empty() && names.front() == "0" ? 0 : 1;
  for (int row = 0; row < std::ssize(names); ++row) {
    if (ParseCount(names[row]) != start + row) return false;
  }
  return !names.empty();
}

void ExpectIdsOf(const Table& table, Expectations& expected) {
  expected.ids.clear();
  expected.people.clear();
  expected.id_rows = table.rows;
  for (const IdColumn& ids : FindIdColumns(TableOfIds(table), expected, {})) {
    const bool made_up = ids.counts && ids.heading_key.empty() && !ids.column;
    if (!made_up) expected.ids.insert(ids.keys.begin(), ids.keys.end());
  }
  expected.ids.erase("");
  for (size_t row = 0; row < table.family_ids.size(); ++row) {
    expected.people.insert(PersonKey(table.family_ids[row], table.person_ids[row]));
  }
}

}  // namespace grouppath::tables
