// What a table says by itself of the names of its rows. A second table may overrule it: see
// shared_ids.h.

#ifndef TABLES_IDENTITY_ROW_NAMES_H_
#define TABLES_IDENTITY_ROW_NAMES_H_

#include <optional>
#include <string>
#include <vector>

#include "tables/base/grid.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// The column of `grid` that ReadOptions::row_names asks for. One of two files may lack it.
std::optional<int> FindGivenRowNames(const Grid& grid, const std::vector<std::string>& names,
                                     const std::string& file, const ReadOptions& options,
                                     const Expectations& expected);

// The column of `grid` that seems to name the rows, if any. `names` has one entry for each column,
// or none if there is no header.
std::optional<int> GuessRowNames(const Grid& grid, const std::vector<std::string>& names,
                                 const Expectations& expected);

}  // namespace grouppath::tables

#endif  // TABLES_IDENTITY_ROW_NAMES_H_
