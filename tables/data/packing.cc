#include "tables/data/packing.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstring>
#include <span>
#include <utility>

#include "tables/base/file_bytes.h"
#include "tables/base/refusal.h"
#include "tables/base/value_types.h"
#include "tables/data/binary_block.h"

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

void RequireMemory(size_t rows, size_t width, double bytes) {
  if (width > INT_MAX || bytes > static_cast<double>(LargestSize())) {
    Refuse(rows, " rows of ", width, " features would take over a third of this machine's memory");
  }
}

size_t WidthOf(std::span<const FeatureSource> sources) {
  size_t width = 0;
  for (const FeatureSource& source : sources) width += std::max<size_t>(source.levels.size(), 1);
  return width;
}

// What a missing call stands for in a column that is widened. Any other missing value stays NaN.
double MeanOfCalls(const Column& column) {
  const auto& [table, rows] = *column.selection;
  if (table.alleles.empty() || !column.AllFinite()) return NAN;
  double total = 0;
  double calls = 0;
  for (const int row : rows) {
    const double value = table.Number(row, column.index);
    if (std::isnan(value)) continue;
    total += value;
    ++calls;
  }
  return calls > 0 ? total / calls : 0;
}

// The features as doubles, by row or by column.
std::string PackDoubles(std::span<const FeatureSource> sources, size_t rows, bool by_column) {
  const size_t width = WidthOf(sources);
  RequireMemory(rows, width, 8.0 * static_cast<double>(rows) * static_cast<double>(width));
  std::string bytes(rows * width * sizeof(double), '\0');
  const auto set = [&](size_t i, size_t feature, double value) {
    const size_t at = by_column ? (feature * rows) + i : (i * width) + feature;
    std::memcpy(&bytes[at * sizeof value], &value, sizeof value);
  };

  struct Numeric {
    Column column;
    size_t feature;
    double missing_as;
    bool swapped;
  };
  std::vector<Numeric> numeric;
  size_t feature = 0;
  for (const FeatureSource& source : sources) {
    const std::optional<Column>& column = source.column;
    if (column && source.levels.empty()) {
      if (!column->AllFinite()) column->RequireNumbers();
      numeric.push_back(
          {*column, feature, source.keeps_gaps ? NAN : MeanOfCalls(*column), source.swapped});
    } else if (column) {
      const std::vector<int> positions = FindLevels(*column, source.levels, source.missing_level);
      for (size_t i = 0; i < rows; ++i) {
        if (positions[i] != kNoLevel) set(i, feature + positions[i], 1);
        for (size_t k = 0; positions[i] == kNoLevel && k < source.levels.size(); ++k)
          set(i, feature + k, NAN);
      }
    }
    feature += std::max<size_t>(source.levels.size(), 1);
  }
  // In strips, which stay in cache whichever way the table is stored.
  constexpr size_t kStrip = 128;
  for (size_t begin = 0; begin < numeric.size(); begin += kStrip) {
    for (size_t i = 0; i < rows; ++i) {
      for (size_t j = begin; j < std::min(begin + kStrip, numeric.size()); ++j) {
        const auto& [column, at, missing_as, swapped] = numeric[j];
        double value = column.selection->table.Number(column.selection->rows[i], column.index);
        if (std::isnan(value)) value = missing_as;
        set(i, at, swapped ? 2 - value : value);
      }
    }
  }
  return bytes;
}

std::span<const double> AsDoubles(const std::string& bytes) {
  return {reinterpret_cast<const double*>(bytes.data()), bytes.size() / sizeof(double)};
}

// How many of the first columns of a matrix by row `type` holds.
size_t LeadingColumns(std::span<const double> values, size_t width, v1::ValueType type) {
  const auto holds = [&](std::span<const double> some) {
    NarrowestType found;
    found.Add(some);
    return found.Allows(type) &&
           (type == v1::VALUE_TYPE_FLOAT ||
            std::ranges::none_of(some, [](double value) { return std::isnan(value); }));
  };
  size_t leading = width;
  for (size_t row = 0; row < values.size() && leading > 0; row += width) {
    if (holds(values.subspan(row, leading))) continue;
    leading = 0;
    while (holds(values.subspan(row + leading, 1))) ++leading;
  }
  return leading;
}

// Makes the first columns of a matrix of doubles by row compact, if that saves a third of it.
void Narrow(v1::Matrix& matrix) {
  const std::span<const double> values = AsDoubles(matrix.packed_values());
  const size_t width = matrix.columns();
  v1::ValueType type = v1::VALUE_TYPE_DOUBLE;
  size_t leading = 0;
  size_t row_bytes = width * sizeof(double) * 2 / 3;
  for (const auto candidate : {v1::VALUE_TYPE_INT8, v1::VALUE_TYPE_UINT8, v1::VALUE_TYPE_FLOAT}) {
    if (width * BytesPerValue(candidate) >= row_bytes) continue;
    const size_t held = LeadingColumns(values, width, candidate);
    const size_t bytes = (held * BytesPerValue(candidate)) + ((width - held) * sizeof(double));
    if (bytes >= row_bytes) continue;
    type = candidate;
    leading = held;
    row_bytes = bytes;
  }
  if (leading == 0) return;

  v1::CompactValues& compact = *matrix.mutable_compact();
  compact.set_type(type);
  compact.set_double_columns(static_cast<int>(width - leading));
  const size_t narrow_bytes = leading * BytesPerValue(type);
  compact.mutable_values()->resize(matrix.rows() * narrow_bytes);
  std::string beside;
  for (size_t i = 0; std::cmp_less(i, matrix.rows()); ++i) {
    const std::span<const double> row = values.subspan(i * width, width);
    StoreValues(row.first(leading), type, &(*compact.mutable_values())[i * narrow_bytes]);
    for (const double value : row.subspan(leading)) Append(beside, value);
  }
  matrix.mutable_packed_values()->swap(beside);
}

}  // namespace

v1::Matrix PackDense(const std::vector<FeatureSource>& sources, size_t rows) {
  MatrixParts none;
  return PackDense(sources, rows, Delivery::kWhole, none);
}

v1::Matrix PackDense(const std::vector<FeatureSource>& sources, size_t rows, Delivery delivery,
                     MatrixParts& rest) {
  const size_t width = WidthOf(sources);
  RequireMemory(rows, width, 0);
  v1::Matrix matrix = Shaped(rows, width);
  std::optional<BinaryBlock> block = BinaryBlock::Of(sources);
  if (!block) {
    if (delivery == Delivery::kInPlace) {
      Refuse("only the columns of a .npy or a .bed file can be read in place");
    }
    matrix.set_packed_values(PackDoubles(sources, rows, /*by_column=*/false));
    Narrow(matrix);
    return matrix;
  }

  if (block->by_column()) matrix.set_layout(v1::LAYOUT_BY_COLUMN);
  const int beside = matrix.columns() - block->columns();
  matrix.set_packed_values(
      PackDoubles(std::span(sources).subspan(block->columns()), rows, block->by_column()));
  // Nothing but doubles travel as they always have.
  const bool plain =
      block->type() == v1::VALUE_TYPE_DOUBLE && beside == 0 && delivery != Delivery::kInPlace;
  if (delivery == Delivery::kInPlace) {
    *matrix.mutable_compact() = block->InPlace();
  } else if (!plain) {
    matrix.mutable_compact()->set_type(block->type());
  }
  if (!plain) matrix.mutable_compact()->set_double_columns(beside);
  const auto values_of = [plain](v1::Matrix& part) -> std::string& {
    return plain ? *part.mutable_packed_values() : *part.mutable_compact()->mutable_values();
  };

  if (delivery == Delivery::kWhole) {
    RequireMemory(rows, width, static_cast<double>(block->Bytes()));
    values_of(matrix).reserve(block->Bytes());
    block->ForPieces([&](const std::string& piece) {
      values_of(matrix) += piece;
      return true;
    });
  } else if (delivery == Delivery::kStreamed) {
    rest = [block = *std::move(block), values_of](absl::FunctionRef<bool(v1::Matrix&)> send) {
      const auto send_all = [&] {
        block.ForPieces([&](std::string& piece) {
          v1::Matrix part;
          values_of(part).swap(piece);
          return send(part);
        });
        return true;
      };
      return CatchRefusal(AsField, send_all).status();
    };
  }
  return matrix;
}

v1::Matrix PackNumbers(const std::vector<Column>& columns) {
  std::vector<FeatureSource> sources;
  sources.reserve(columns.size());
  for (const Column& column : columns) sources.push_back({column});
  const size_t rows = columns.front().selection->rows.size();
  v1::Matrix matrix = Shaped(rows, columns.size());
  matrix.set_packed_values(PackDoubles(sources, rows, /*by_column=*/false));
  return matrix;
}

v1::Matrix PackSparse(const Selection& selection, int columns, int shift) {
  const SparseRows& sparse = *selection.table.sparse;
  v1::Matrix matrix = Shaped(selection.rows.size(), columns);
  const bool floats = sparse.values.are_floats();
  if (floats) matrix.mutable_compact()->set_type(v1::VALUE_TYPE_FLOAT);
  std::string& values =
      floats ? *matrix.mutable_compact()->mutable_values() : *matrix.mutable_packed_values();
  std::string& indices = *matrix.mutable_sparsity()->mutable_packed_indices();
  std::string& starts = *matrix.mutable_sparsity()->mutable_packed_starts();
  values.reserve(sparse.values.size() * (floats ? sizeof(float) : sizeof(double)));
  indices.reserve(sparse.values.size() * sizeof(int32_t));
  int64_t entries = 0;
  Append(starts, entries);
  for (const int row : selection.rows) {
    for (int64_t at = sparse.starts[row]; at < sparse.starts[row + 1]; ++at) {
      const int32_t column = sparse.indices[at] + shift;
      if (column < 0 || column >= columns) continue;
      Append(indices, column);
      if (floats) {
        Append(values, static_cast<float>(sparse.values[at]));
      } else {
        Append(values, sparse.values[at]);
      }
      ++entries;
    }
    Append(starts, entries);
  }
  return matrix;
}

}  // namespace grouppath::tables
