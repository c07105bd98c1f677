#include "tables/data/packing.h"

#include <algorithm>
#include <climits>
#include <cstring>

#include "tables/base/file_bytes.h"
#include "tables/base/refusal.h"

namespace grouppath::tables {
namespace {

template <typename T>
void Append(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

v1::Matrix Shaped(size_t rows, size_t columns) {
  v1::Matrix matrix;
  matrix.set_rows(static_cast<int>(rows));
  matrix.set_columns(static_cast<int>(columns));
  matrix.set_layout(v1::LAYOUT_BY_ROW);
  return matrix;
}

std::vector<int> FindLevels(const Column& column, const std::vector<std::string>& levels) {
  const std::vector<std::string> labels = column.Labels();
  std::vector<int> positions = MatchLabels(labels, levels);
  if (const auto unseen = std::ranges::find(positions, -1); unseen != positions.end()) {
    const size_t i = unseen - positions.begin();
    Refuse(column.Place(i), ": ", Quoted(labels[i]),
           " was not seen when the model was fitted; it knows ", ListSome(levels));
  }
  return positions;
}

}  // namespace

v1::Matrix PackDense(const std::vector<FeatureSource>& sources, size_t rows) {
  size_t width = 0;
  for (const FeatureSource& source : sources) width += std::max<size_t>(source.levels.size(), 1);
  if (width > INT_MAX || rows * width > LargestSize() / sizeof(double)) {
    Refuse(rows, " rows of ", width, " features would take over a third of this machine's memory");
  }
  v1::Matrix matrix = Shaped(rows, width);
  std::string& bytes = *matrix.mutable_packed_values();
  bytes.resize(rows * width * sizeof(double));
  const auto set = [&](size_t i, size_t feature, double value) {
    std::memcpy(&bytes[(i * width + feature) * sizeof value], &value, sizeof value);
  };

  std::vector<std::pair<Column, size_t>> numeric;
  size_t feature = 0;
  for (const auto& [column, levels] : sources) {
    if (column && levels.empty()) {
      if (!column->AllFinite()) column->RequireNumbers();
      numeric.emplace_back(*column, feature);
    } else if (column) {
      const std::vector<int> positions = FindLevels(*column, levels);
      for (size_t i = 0; i < rows; ++i) set(i, feature + positions[i], 1);
    }
    feature += std::max<size_t>(levels.size(), 1);
  }
  // In strips, which stay in cache whichever way the table is stored.
  constexpr size_t kStrip = 128;
  for (size_t begin = 0; begin < numeric.size(); begin += kStrip) {
    for (size_t i = 0; i < rows; ++i) {
      for (size_t j = begin; j < std::min(begin + kStrip, numeric.size()); ++j) {
        const auto& [column, at] = numeric[j];
        set(i, at, column.selection->table.Number(column.selection->rows[i], column.index));
      }
    }
  }
  return matrix;
}

v1::Matrix PackNumbers(const std::vector<Column>& columns) {
  std::vector<FeatureSource> sources;
  sources.reserve(columns.size());
  for (const Column& column : columns) sources.push_back({column});
  return PackDense(sources, columns.front().selection->rows.size());
}

v1::Matrix PackSparse(const Selection& selection, int columns, int shift) {
  const SparseRows& sparse = *selection.table.sparse;
  v1::Matrix matrix = Shaped(selection.rows.size(), columns);
  std::string& values = *matrix.mutable_packed_values();
  std::string& indices = *matrix.mutable_sparsity()->mutable_packed_indices();
  std::string& starts = *matrix.mutable_sparsity()->mutable_packed_starts();
  values.reserve(sparse.values.size() * sizeof(double));
  indices.reserve(sparse.values.size() * sizeof(int32_t));
  int64_t entries = 0;
  Append(starts, entries);
  for (const int row : selection.rows) {
    for (int64_t at = sparse.starts[row]; at < sparse.starts[row + 1]; ++at) {
      const int32_t column = sparse.indices[at] + shift;
      if (column < 0 || column >= columns) continue;
      Append(indices, column);
      Append(values, sparse.values[at]);
      ++entries;
    }
    Append(starts, entries);
  }
  return matrix;
}

}  // namespace grouppath::tables
