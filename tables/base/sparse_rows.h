#ifndef TABLES_BASE_SPARSE_ROWS_H_
#define TABLES_BASE_SPARSE_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace grouppath::tables {

// Numbers that are held as floats, until one comes that a float would round.
class SparseValues {
 public:
  SparseValues() = default;
  explicit SparseValues(std::vector<float> values) : floats_(std::move(values)) {}
  explicit SparseValues(std::vector<double> values);

  bool are_floats() const { return doubles_.empty(); }
  size_t size() const { return floats_.size() + doubles_.size(); }
  double operator[](size_t at) const { return are_floats() ? floats_[at] : doubles_[at]; }

  void Set(size_t at, double value);
  void Add(double value);

 private:
  // At least one is empty.
  std::vector<float> floats_;
  std::vector<double> doubles_;
};

// A sparse matrix by row (CSR). Within a row, entries come in any order, and repeats add up.
struct SparseRows {
  std::vector<int64_t> starts = {0};
  std::vector<int32_t> indices;
  SparseValues values;
};

struct SparseEntry {
  int32_t row;
  int32_t column;
  double value;
};

// The most rows or columns of a sparse file, which can declare far more than it holds.
inline constexpr int kLargestDimension = 50'000'000;

SparseRows GroupByRow(const std::vector<SparseEntry>& entries, int rows);

SparseRows Transpose(const SparseRows& matrix, int columns);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_SPARSE_ROWS_H_
