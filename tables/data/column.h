#ifndef TABLES_DATA_COLUMN_H_
#define TABLES_DATA_COLUMN_H_

#include <span>
#include <string>
#include <vector>

#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// A table, and those of its rows that are observations, in their order.
struct Selection {
  Table table;
  std::vector<int> rows;
};

// One column of a table that has them, seen in the selected rows.
struct Column {
  auto operator<=>(const Column&) const = default;

  std::string Name() const { return selection->table.Name(index); }
  // For messages: `wine.csv, column "ash"`.
  std::string Place() const;
  // The place of the `i`th selected row.
  std::string Place(size_t i) const;
  bool AllFinite() const { return selection->table.finite[index]; }
  bool IsMissing(size_t i) const { return selection->table.IsMissing(selection->rows[i], index); }
  // The same, except for a text such as NA that is exactly one of a model's `levels`.
  bool IsMissing(size_t i, std::span<const std::string> levels) const;
  Declared Declaration() const { return selection->table.Declaration(index); }

  // The next three pass over missing values, of which completeness.h is the judge.

  // Whether it holds text. Refuses what looks like numbers with a mistake among them.
  bool IsText() const;
  // Refuses any value that is not a finite number.
  void RequireNumbers() const;
  // Its values, after RequireNumbers. A missing one is NaN.
  std::vector<double> Numbers() const;
  // Its values as they are written, except that one number has one spelling.
  std::vector<std::string> Labels() const;

  const Selection* selection;
  int index;
};

// Sets `names` to what is printed beside the selected rows: the file's row names or, if it has none
// but rows were left out, the numbers of those that stay. Returns a heading for them.
std::string NameRows(const Selection& selection, std::vector<std::string>& names);

// The distinct values of `labels`, sorted.
std::vector<std::string> Levels(const std::vector<std::string>& labels);

// Warns of the `levels` of the column at `place` that are probably one value, typed in different
// ways.
void WarnOfNearRepeats(const std::string& place, const std::vector<std::string>& levels,
                       ReadNotes& notes);

// For each of `labels`, its position among `known`, or -1. A label that is not there as written may
// be there in another letter case or spacing, or as the same number.
std::vector<int> MatchLabels(const std::vector<std::string>& labels,
                             const std::vector<std::string>& known);

// For each selected row, the position of its value among `levels`. Refuses one that is not there. A
// missing value that is not itself a level has the last if that is a `missing_level`, and else
// kNoLevel.
inline constexpr int kNoLevel = -1;
std::vector<int> FindLevels(const Column& column, const std::vector<std::string>& levels,
                            bool missing_level);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_COLUMN_H_
