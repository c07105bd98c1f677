// A first look at a file, for a user who has yet to say what its columns are for.

#ifndef TABLES_PREVIEW_H_
#define TABLES_PREVIEW_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "tables/read_options.h"

namespace grouppath::tables {

struct ColumnPreview {
  std::string name;
  // Whether most of its values are not numbers, or it is one of ReadOptions::text_columns.
  bool text = false;
  int missing = 0;
};

struct Preview {
  int rows = 0;
  int columns = 0;
  bool sparse = false;
  // Those that could be targets: of a sparse file, only its labels, if it has any.
  std::vector<ColumnPreview> candidates;
  // The first rows of those columns, as they are written.
  std::vector<std::vector<std::string>> cells;
  // The names of those rows, if the file has any.
  std::vector<std::string> row_names;
  ReadNotes notes;
};

// Errors are INVALID_ARGUMENT.
absl::StatusOr<Preview> ReadPreview(const std::string& path, int most_rows,
                                    const ReadOptions& options);

}  // namespace grouppath::tables

#endif  // TABLES_PREVIEW_H_
