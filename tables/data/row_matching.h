#ifndef TABLES_DATA_ROW_MATCHING_H_
#define TABLES_DATA_ROW_MATCHING_H_

#include <optional>

#include "tables/base/table.h"
#include "tables/data/column.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Whether any row name is in both tables.
bool ShareRowName(const Table& x, const Table& y);

// The column of `y`, if any, that holds most of the row names of `x`.
std::optional<int> FindColumnOfRowNames(const Table& x, const Table& y);

// Selects the rows of `x` in their order, and the same rows of `y`: by name if both have names,
// else by position. A row that only one has is refused, unless `drop_unmatched`.
void MatchRows(Selection& x, Selection& y, bool drop_unmatched, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_ROW_MATCHING_H_
