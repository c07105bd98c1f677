// Finds a table's header, and which way the table lies, from the names that the caller knows: the
// ids of the other file's rows, or the features of a model.

#ifndef TABLES_IDENTITY_ORIENTATION_H_
#define TABLES_IDENTITY_ORIENTATION_H_

#include <optional>

#include "tables/base/grid.h"
#include "tables/base/table.h"

namespace grouppath::tables {

struct Orientation {
  bool features_in_rows = false;
  // The record that names the columns, which may look like a comment or stand under a title.
  std::optional<int> header;
};

// `grid` is as it was split, with its titles and comments. Without evidence, both are left unset.
Orientation FindOrientation(const Grid& grid, const Expectations& expected);

// Removes the titles and comments above the header, and updates its position. With features in
// rows, a named row above it stays, since it may hold the classes. Returns the number removed.
int RemoveAboveHeader(Grid& grid, Orientation& orientation);

}  // namespace grouppath::tables

#endif  // TABLES_IDENTITY_ORIENTATION_H_
