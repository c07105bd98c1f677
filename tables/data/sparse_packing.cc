#include "tables/data/sparse_packing.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace grouppath::tables {

v1::Matrix PackSparseBeside(const Selection& x, int leading, int shift,
                            const std::vector<FeatureSource>& sources) {
  if (sources.empty()) return PackSparse(x, leading, shift);
  // Stored values only change their column. Categories and other tables' columns are computed.
  std::vector<int32_t> feature_of(x.table.HasColumns() ? x.table.columns : 0, -1);
  std::vector<SparseEntry> computed;
  const auto rows = static_cast<int32_t>(x.rows.size());
  int32_t width = leading;
  bool as_stored = leading == 0;
  for (const FeatureSource& source : sources) {
    const int32_t feature = width;
    width += std::max<int32_t>(1, source.levels.size());
    const std::optional<Column>& column = source.column;
    const bool stored = column && column->selection == &x && source.levels.empty() &&
                        !x.table.levels.contains(column->index);
    as_stored = as_stored && stored && column->index == feature;
    if (stored) {
      // The service refuses an infinity among the gaps. To look for it here is a pass for each
      // column.
      if (!column->AllFinite() && !source.keeps_gaps) column->RequireNumbers();
      feature_of[column->index] = feature;
    } else if (column && source.levels.empty()) {
      const std::vector<double> numbers = column->Numbers();
      for (int32_t i = 0; i < rows; ++i) {
        if (numbers[i] != 0) computed.push_back({i, feature, numbers[i]});
      }
    } else if (column) {
      const std::vector<int> positions = FindLevels(*column, source.levels, source.missing_level);
      for (int32_t i = 0; i < rows; ++i) {
        if (positions[i] != kNoLevel) computed.push_back({i, feature + positions[i], 1});
        for (int32_t k = feature; positions[i] == kNoLevel && k < width; ++k)
          computed.push_back({i, k, NAN});
      }
    }
  }
  if (as_stored) return PackSparse(x, width, 0);

  const SparseRows& stored = *x.table.sparse;
  const SparseRows beside = GroupByRow(computed, rows);
  Selection joined{.rows = std::vector<int>(rows)};
  std::iota(joined.rows.begin(), joined.rows.end(), 0);
  SparseRows& matrix = joined.table.sparse.emplace();
  for (int32_t i = 0; i < rows; ++i) {
    for (int64_t at = stored.starts[x.rows[i]]; at < stored.starts[x.rows[i] + 1]; ++at) {
      const int32_t column = stored.indices[at];
      const int32_t feature = feature_of.empty() ? column + shift : feature_of[column];
      if (feature < 0 || (feature_of.empty() && feature >= leading)) continue;
      matrix.indices.push_back(feature);
      matrix.values.Add(stored.values[at]);
    }
    for (int64_t at = beside.starts[i]; at < beside.starts[i + 1]; ++at) {
      matrix.indices.push_back(beside.indices[at]);
      matrix.values.Add(beside.values[at]);
    }
    matrix.starts.push_back(std::ssize(matrix.values));
  }
  return PackSparse(joined, width, 0);
}

}  // namespace grouppath::tables
