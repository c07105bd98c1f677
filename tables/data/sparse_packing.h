#ifndef TABLES_DATA_SPARSE_PACKING_H_
#define TABLES_DATA_SPARSE_PACKING_H_

#include <vector>

#include "grouppath/v1/data.pb.h"
#include "tables/data/packing.h"

namespace grouppath::tables {

// The features of a sparse `x`, which stay sparse. The first `leading` are its columns by position,
// moved by `shift` as in PackSparse. Then come `sources`: its columns by name, or any other
// table's.
v1::Matrix PackSparseBeside(const Selection& x, int leading, int shift,
                            const std::vector<FeatureSource>& sources);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_SPARSE_PACKING_H_
