#ifndef TABLES_TEXT_TABLE_BOUNDS_H_
#define TABLES_TEXT_TABLE_BOUNDS_H_

#include <string>

#include "tables/base/grid.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Removes the titles, comments and totals around the table in `grid`, sets its width, and refuses
// records of another width. Returns the number of records removed as titles and comments.
int CropToTable(Grid& grid, const std::string& file, char delimiter, const ReadOptions& options,
                ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_TEXT_TABLE_BOUNDS_H_
