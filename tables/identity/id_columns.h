// The columns of one table that could identify its rows.

#ifndef TABLES_IDENTITY_ID_COLUMNS_H_
#define TABLES_IDENTITY_ID_COLUMNS_H_

#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "tables/base/table.h"

namespace grouppath::tables {

// Values that all differ, or nearly all: a repeated id is to be refused, not overlooked.
struct IdColumn {
  // Absent for the row names.
  std::optional<int> column;
  std::string heading;
  // HeadingKey of that.
  std::string heading_key;
  // One for each row, as it is written and as its IdKey. Empty where it is missing.
  std::vector<std::string> values;
  std::vector<std::string> keys;
  int distinct = 0;
  // Whether most are whole numbers, which measurements may equal by chance.
  bool numeric = false;
  // Whether they are 1, 2, 3 or 0, 1, 2.
  bool counts = false;
  // Whether they may be row numbers that R or pandas kept while the rows were sorted or left out.
  bool may_be_stale = false;
  // Whether they are the row names, or in the first column.
  bool leads = false;
  // See Table::row_names_certain.
  bool certain = false;
};

// The table in which to look for the ids of `table`'s rows: itself, or that of its samples.
template <typename MaybeConstTable>
MaybeConstTable& TableOfIds(MaybeConstTable& table) {
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): a temporary does not bind here.
  return table.samples && table.samples->may_hold_ids ? *table.samples : table;
}

// The row names, then the columns that have no role in `expected`. Numbers are looked at only near
// the table's edges or under one of the `headings`, since a wide table has many that differ.
std::vector<IdColumn> FindIdColumns(const Table& table, const Expectations& expected,
                                    const std::unordered_set<std::string>& headings);

// Equal for headings that are meant to be. Empty for one that a program made up, such as V1 or 0.
std::string HeadingKey(const std::string& heading);

// Whether `names` are 1, 2, 3 or 0, 1, 2, as R and pandas make up.
bool OnlyCountsRows(const std::vector<std::string>& names);

// Tells the reader of another file what may identify the rows of `table`.
void ExpectIdsOf(const Table& table, Expectations& expected);

}  // namespace grouppath::tables

#endif  // TABLES_IDENTITY_ID_COLUMNS_H_
