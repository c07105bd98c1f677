#ifndef TABLES_TEXT_TABLE_BOUNDS_H_
#define TABLES_TEXT_TABLE_BOUNDS_H_

#include <string>

#include "tables/base/grid.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

struct Cropped {
  // The number of titles and comments.
  int removed;
  bool header_was_comment;
};

// Removes the titles, comments and totals around the table in `grid`, sets its width, and refuses
// records of another width.
Cropped CropToTable(Grid& grid, const std::string& file, char delimiter, const ReadOptions& options,
                    const Expectations& expected, ReadNotes& notes);

void RefuseUnclosedQuote(const Grid& grid, const std::string& file);

}  // namespace grouppath::tables

#endif  // TABLES_TEXT_TABLE_BOUNDS_H_
