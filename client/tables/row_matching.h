#ifndef GROUPPATH_CLIENT_TABLES_ROW_MATCHING_H_
#define GROUPPATH_CLIENT_TABLES_ROW_MATCHING_H_

#include "client/tables/column.h"
#include "client/tables/read_options.h"
#include "client/tables/table.h"

namespace grouppath::tables {

// Whether `y` seems to describe the rows of `x`.
bool RowsCorrespond(const Table& x, const Table& y);

// Selects the rows of `x` in their order, and the same rows of `y`: by name if both have names,
// else by position. A row that only one has is refused, unless `drop_unmatched`.
void MatchRows(Selection& x, Selection& y, bool drop_unmatched, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // GROUPPATH_CLIENT_TABLES_ROW_MATCHING_H_
