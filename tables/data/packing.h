#ifndef TABLES_DATA_PACKING_H_
#define TABLES_DATA_PACKING_H_

#include <optional>
#include <string>
#include <vector>

#include "grouppath/v1/data.pb.h"
#include "tables/data/column.h"
#include "tables/delivery.h"

namespace grouppath::tables {

// Where one feature comes from, or the indicator features of one column of text.
struct FeatureSource {
  // Absent for features that are 0 throughout.
  std::optional<Column> column;
  // Empty for a numeric column.
  std::vector<std::string> levels;
  // For genotypes: the feature counts the column's other allele, so a value x becomes 2 − x.
  bool swapped = false;
  // Whether the last level stands for a missing value.
  bool missing_level = false;
  // Whether the service will fill its missing values, which are then NaN: in every indicator, for a
  // category that has no level for them.
  bool keeps_gaps = false;
};

// A packed, dense matrix of features, no wider than its values need. Refuses a value that is not a
// finite number, or not a level. A missing call that is widened stands for its column's mean in the
// rows, unless the source keeps gaps.
//
// The columns of a binary file keep its layout and their width, as long as they come first. Sources
// after them, such as covariates, stand beside them as doubles.
v1::Matrix PackDense(const std::vector<FeatureSource>& sources, size_t rows);

// The same, delivered as asked. It sets `rest` if it leaves values out of the result.
v1::Matrix PackDense(const std::vector<FeatureSource>& sources, size_t rows, Delivery delivery,
                     MatrixParts& rest);

// Numeric columns as packed doubles, by row.
v1::Matrix PackNumbers(const std::vector<Column>& columns);

// A packed, sparse matrix by row, of floats if that is exact. Column j of `selection` becomes j +
// `shift`, and is left out unless that is one of `columns`.
v1::Matrix PackSparse(const Selection& selection, int columns, int shift);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_PACKING_H_
