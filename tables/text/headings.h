#ifndef TABLES_TEXT_HEADINGS_H_
#define TABLES_TEXT_HEADINGS_H_

#include <string>

#include "tables/base/grid.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Whether the first row of `grid` names the columns. Refuses if it may as well be data.
bool HasHeader(const Grid& grid, const std::string& file, const ReadOptions& options,
               const Expectations& expected);

}  // namespace grouppath::tables

#endif  // TABLES_TEXT_HEADINGS_H_
