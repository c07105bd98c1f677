#ifndef TABLES_DATA_PACKING_H_
#define TABLES_DATA_PACKING_H_

#include <optional>
#include <string>
#include <vector>

#include "grouppath/v1/data.pb.h"
#include "tables/data/column.h"

namespace grouppath::tables {

// Where one feature comes from, or the indicator features of one column of text.
struct FeatureSource {
  // Absent for features that are 0 throughout.
  std::optional<Column> column;
  // Empty for a numeric column.
  std::vector<std::string> levels;
};

// A packed, dense matrix by row. Refuses a value that is not a finite number, or not a level.
v1::Matrix PackDense(const std::vector<FeatureSource>& sources, size_t rows);

// The same for numeric columns alone.
v1::Matrix PackNumbers(const std::vector<Column>& columns);

// A packed, sparse matrix by row. Column j of `selection` becomes j + `shift`, and is left out
// unless that is one of `columns`.
v1::Matrix PackSparse(const Selection& selection, int columns, int shift);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_PACKING_H_
