#include "tables/identity/orientation.h"

#include <algorithm>
#include <string>
#include <unordered_set>
#include <vector>

#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

// How far down a header is looked for: in all, and in records that fill the table's width.
constexpr int kMostAboveHeader = 200;
constexpr int kMostFullAboveHeader = 6;
// How far right the names of features, or the ids of rows, are looked for.
constexpr int kMostAnnotation = 16;

bool FillsWidth(const Grid& grid, const Record& record, int width) {
  int used = 0;
  for (int column = 0; column < record.width; ++column) {
    used += grid.Cell(record, column).empty() ? 0 : 1;
  }
  return 2 * used > width && record.width >= width - 1 && record.width <= width + 1;
}

// The records near the top that could be the header.
std::vector<int> PossibleHeaders(const Grid& grid, int width) {
  std::vector<int> found;
  int full = 0;
  for (int at = 0; at < std::min(grid.rows(), kMostAboveHeader); ++at) {
    const Record& record = grid.records[at];
    // After "# " and spaces, the cells are one column too far right.
    if (grid.Cell(record, 0) == "#" || !FillsWidth(grid, record, width)) continue;
    found.push_back(at);
    if (!record.comment && ++full == kMostFullAboveHeader) break;
  }
  return found;
}

// The different known names along a record or down a column, which has `cells` that are not empty.
struct KnownNames {
  void Add(std::string key, const std::unordered_set<std::string>& known) {
    cells += key.empty() ? 0 : 1;
    if (!known.contains(key)) return;
    words = words || !ParseAnyNumber(key);
    found.insert(std::move(key));
  }
  int Count() const { return static_cast<int>(found.size()); }
  // From 0 to 1: how nearly the cells are the `known` names and no others.
  double Overlap(int known) const { return static_cast<double>(Count()) / std::max(cells, known); }

  std::unordered_set<std::string> found;
  int cells = 0;
  // Whether any is not a number.
  bool words = false;
};

using KeyOf = std::string (*)(std::string_view);

KnownNames AlongRecord(const Grid& grid, const Record& record, KeyOf key,
                       const std::unordered_set<std::string>& known) {
  KnownNames names;
  for (int column = 0; column < record.width; ++column) {
    names.Add(key(grid.Cell(record, column)), known);
  }
  return names;
}

KnownNames DownColumn(const Grid& grid, int column, KeyOf key,
                      const std::unordered_set<std::string>& known) {
  KnownNames names;
  for (const Record& record : grid.records) names.Add(key(grid.Cell(record, column)), known);
  return names;
}

KnownNames IdsAlongRecord(const Grid& grid, const Record& record, const Expectations& expected) {
  // A header of genes may be far longer than one of samples, and has no ids in it.
  constexpr int kMostSearched = 4000;
  KnownNames ids = AlongRecord(grid, record, IdKey, expected.ids);
  if (ids.Count() > 0) return ids;
  ids.cells = 0;
  for (int column = 0; column < std::min(record.width, kMostSearched); ++column) {
    const std::string_view cell = grid.Cell(record, column);
    if (ParseAnyNumber(cell)) continue;
    ids.Add(IdWithin(cell, expected.ids).value_or(std::string(cell)), expected.ids);
  }
  return ids;
}

// The record that holds the ids of the other file's rows, unless a column holds them as well.
std::optional<int> FindRecordOfIds(const Grid& grid, const Expectations& expected) {
  const int width = UsualWidth(grid);
  bool first = true;
  for (const int at : PossibleHeaders(grid, width)) {
    const Record& record = grid.records[at];
    const bool topmost = first;
    first = first && record.comment;
    const KnownNames ids = IdsAlongRecord(grid, record, expected);
    if (ids.Count() < 2 || 2 * ids.Count() <= std::min(ids.cells - 1, expected.id_rows)) continue;
    if (!ids.words) {
      // Numbers may be data, or wavelengths above as many rows as the other file has.
      const bool corner = record.width < width || !ParseAnyNumber(grid.Cell(record, 0));
      const bool as_many_rows = std::abs(grid.rows() - at - expected.id_rows) <= 1;
      int numbers = 0;
      for (int column = 0; column < record.width; ++column) {
        numbers += ParseAnyNumber(grid.Cell(record, column)) ? 1 : 0;
      }
      const bool just_those = 3 * ids.Count() > 2 * std::max(numbers, expected.id_rows);
      if (!topmost || !corner || (as_many_rows && !just_those)) continue;
    }
    for (int column = 0; column < std::min(width, kMostAnnotation); ++column) {
      const KnownNames down = DownColumn(grid, column, IdKey, expected.ids);
      // Measurements may be among numeric ids too, but only the first column could be the ids.
      if ((down.words || (column == 0 && !ids.words)) && 2 * down.Count() > ids.Count() &&
          down.Overlap(expected.id_rows) >= ids.Overlap(expected.id_rows)) {
        return std::nullopt;
      }
    }
    return at;
  }
  return std::nullopt;
}

// Above a model's features, the first record of words that all differ names the samples. At the
// very top, whole numbers do too.
std::optional<int> FindRecordOfSamples(const Grid& grid, int name_column,
                                       const Expectations& expected) {
  const int width = UsualWidth(grid);
  std::optional<int> comment;
  bool topmost = true;
  for (const int at : PossibleHeaders(grid, width)) {
    const Record& record = grid.records[at];
    if (expected.names.contains(Fold(grid.Cell(record, name_column)))) break;
    std::unordered_set<std::string_view> words;
    for (int column = 0; column < record.width; ++column) {
      const std::string_view cell = grid.Cell(record, column);
      if (!ParseAnyNumber(cell) || (topmost && ParseCount(cell))) words.insert(cell);
    }
    topmost = topmost && record.comment;
    if (10 * std::ssize(words) <= 9 * record.width) continue;
    if (!record.comment) return at;
    comment = at;
  }
  return comment;
}

// Whether a column is numbers in the rows under any header.
bool StartsWithNumbers(const Grid& grid, int column) {
  constexpr int kFirst = 10;
  constexpr int kLast = 60;
  for (int row = kFirst; row < kLast; ++row) {
    if (row >= grid.rows() || !ParseAnyNumber(grid.At(row, column))) return false;
  }
  return true;
}

Orientation FindModelFeatures(const Grid& grid, const Expectations& expected) {
  const int width = UsualWidth(grid);
  const int needed = *expected.columns;
  int along = 0;
  for (const int at : PossibleHeaders(grid, width)) {
    const KnownNames names = AlongRecord(grid, grid.records[at], Fold, expected.names);
    // Features that are named by numbers may equal a row's values.
    if (!names.words && at > 0) continue;
    along = std::max(along, names.Count());
    if (2 * along <= needed || along == 1) continue;
    return {.header = names.words && !grid.records[at].comment ? std::optional(at) : std::nullopt};
  }
  const bool numbered = std::ranges::any_of(
      expected.names, [](const std::string& name) { return ParseAnyNumber(name).has_value(); });
  for (int column = 0; column < std::min(width, kMostAnnotation); ++column) {
    if (!numbered && StartsWithNumbers(grid, column)) continue;
    const KnownNames names = DownColumn(grid, column, Fold, expected.names);
    if (names.Count() <= along || (names.Count() < 2 && needed > 1)) continue;
    if (!names.words && (2 * names.Count() <= needed || (column > 0 && width == needed) ||
                         (width == needed && ParseAnyNumber(grid.Cell(grid.records[0], 0))))) {
      continue;
    }
    return {.features_in_rows = true, .header = FindRecordOfSamples(grid, column, expected)};
  }
  return {};
}

}  // namespace

Orientation FindOrientation(const Grid& grid, const Expectations& expected) {
  if (grid.records.empty()) return {};
  const Orientation by_model = expected.columns ? FindModelFeatures(grid, expected) : Orientation();
  if (expected.ids.empty() || (by_model.header && !by_model.features_in_rows)) return by_model;
  const std::optional<int> ids = FindRecordOfIds(grid, expected);
  return ids ? Orientation{.features_in_rows = true, .header = ids} : by_model;
}

int RemoveAboveHeader(Grid& grid, Orientation& orientation) {
  const int width = UsualWidth(grid);
  const auto header = grid.records.begin() + *orientation.header;
  if (header->comment && grid.text[header->start] == '#') grid.text[header->start] = ' ';
  header->comment = false;
  const auto titles =
      std::ranges::remove_if(grid.records.begin(), header, [&](const Record& above) {
        return !orientation.features_in_rows || above.comment || above.width != header->width ||
               Trim(grid.Cell(above, 0)).empty() || !FillsWidth(grid, above, width);
      });
  const auto removed = static_cast<int>(titles.size());
  grid.records.erase(titles.begin(), titles.end());
  *orientation.header -= removed;
  return removed;
}

}  // namespace grouppath::tables
