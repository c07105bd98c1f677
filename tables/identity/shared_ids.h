// Decides what identifies a row, from the values that two tables share.

#ifndef TABLES_IDENTITY_SHARED_IDS_H_
#define TABLES_IDENTITY_SHARED_IDS_H_

#include <optional>
#include <string>
#include <vector>

#include "tables/base/table.h"

namespace grouppath::tables {

// The ids of one table's rows.
struct RowIds {
  // One for each row; empty where it is missing.
  std::vector<std::string> values;
  std::string heading;
  // The columns that hold them, or other ids that both tables have. Row names are in none.
  std::vector<int> columns;
  // Whether they are in the first of `columns`, and not the row names.
  bool in_column = false;
};

struct SharedIds {
  RowIds x;
  RowIds y;
  // For each row of x, the row of y that has its id, or -1.
  std::vector<int> partners;
  // How the ids differ between the tables, as a phrase. Empty if they are written alike.
  std::string difference;
  // Whether they only number the rows, so that any other ids are the better evidence.
  bool row_numbers = false;
};

// The ids by which the rows of `x` and `y` go together, or nothing if only their order can pair
// them. Columns that `expected` names have other roles. Refuses an id that is repeated, a column
// that may or may not hold ids, two kinds of ids that pair the rows differently, and tables that
// are plainly in different orders but have no ids.
std::optional<SharedIds> FindSharedIds(const Table& x, const Table& y,
                                       const Expectations& expected);

}  // namespace grouppath::tables

#endif  // TABLES_IDENTITY_SHARED_IDS_H_
