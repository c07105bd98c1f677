#ifndef TABLES_TEXT_HEADINGS_H_
#define TABLES_TEXT_HEADINGS_H_

#include <optional>
#include <string>
#include <vector>

#include "tables/base/grid.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Whether the first row of `grid` names the columns. Refuses if it may as well be data.
bool HasHeader(const Grid& grid, const std::string& file, const ReadOptions& options,
               const Expectations& expected);

// The column of `grid` that names the rows, if any. `names` has one entry for each column, or none
// if there is no header.
std::optional<int> FindRowNames(const Grid& grid, const std::vector<std::string>& names,
                                const std::string& file, const ReadOptions& options,
                                const Expectations& expected);

}  // namespace grouppath::tables

#endif  // TABLES_TEXT_HEADINGS_H_
