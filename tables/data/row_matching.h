#ifndef TABLES_DATA_ROW_MATCHING_H_
#define TABLES_DATA_ROW_MATCHING_H_

#include <string>
#include <vector>

#include "tables/base/table.h"
#include "tables/data/column.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// What can pair the rows of two tables, from the weakest to the strongest.
enum class Link { kPosition, kRowNumbers, kIds };

struct Pairing {
  // For each row of x, its row of y, or -1 if it is left out.
  std::vector<int> partners;
  // The column of x that holds the ids, unless those were its row names already.
  std::string id_column;
  Link link = Link::kPosition;
};

// Pairs the rows of `x` and `y` by the ids that they share, else by position, and says which. The
// ids become the row names of `x`, and their columns are set aside. A row that only one table has
// is refused, unless the options leave it out, or `y` may describe more samples than `x` has.
Pairing MatchRows(Table& x, Table& y, const ReadOptions& options, const Expectations& expected,
                  ReadNotes& notes);

// What MatchRows would go by.
Link FindLink(const Table& x, const Table& y, const ReadOptions& options,
              const Expectations& expected);

// Refuses if the ids of `first` and `second` say that their selected rows do not go together. That
// can be if only `second` was paired with `x` by ids.
void RequireSamePairs(const Table& x, const Selection& first, const Selection& second,
                      const Expectations& expected);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_ROW_MATCHING_H_
