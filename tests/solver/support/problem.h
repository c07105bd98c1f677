// Problems that own their data, and can present it in each form that the solver accepts.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_PROBLEM_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_PROBLEM_H_

#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "grouppath/dataset.h"
#include "grouppath/options.h"

namespace grouppath::solver::test {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

// A matrix by row.
struct Table {
  int rows = 0;
  int columns = 0;
  std::vector<double> values;

  static Table Zeros(int rows, int columns);
  double& operator()(int i, int j) { return values[(i * columns) + j]; }
  double operator()(int i, int j) const { return values[(i * columns) + j]; }
  DenseMatrix View() const { return {rows, columns, Layout::kByRow, values}; }
  Table SelectRows(const std::vector<int>& chosen) const;
  Table Transposed() const;
};

// The forms by column also hold Y and the offset by column. The untidy sparse form has its entries
// out of order, split in two, and mixed with stored zeros.
//
// The last four take the narrowest type that holds the values: see StoredCompact. Those in blocks
// lie among rows that are not chosen, and can hold only five columns at a time.
enum class Storage : std::uint8_t {
  kByRow,
  kByColumn,
  kSparseRows,
  kSparseColumns,
  kUntidySparse,
  kSparseFloats,
  kCompact,
  kBlocksByRow,
  kBlocksByColumn
};

inline constexpr std::array kStorages = {
    Storage::kByRow,         Storage::kByColumn,     Storage::kSparseRows,
    Storage::kSparseColumns, Storage::kUntidySparse, Storage::kSparseFloats,
    Storage::kCompact,       Storage::kBlocksByRow,  Storage::kBlocksByColumn};

struct Problem {
  Table x;
  Table y;
  std::vector<double> weights;
  Table offset;
  std::vector<std::string> feature_names;
  std::vector<std::string> response_names;
  Storage storage = Storage::kByRow;
  // Fit and CrossValidate split the rows over this many, or as many as the rows allow.
  int ranks = 1;
  PathOptions options;

  bool multinomial() const { return options.family == Family::kMultinomial; }
  Problem SelectRows(const std::vector<int>& chosen) const;
  void SetColumn(int j, double value);
  // Makes row i a member of one class.
  void SetClass(int i, int label);
  // Moves each feature but the last `doubles` to a value nearby that `type` holds.
  void RoundTo(ValueType type, int doubles = 0);
};

class StoredCompact;

// A copy of a problem's data in its `storage`.
class StoredData {
 public:
  explicit StoredData(const Problem& problem);
  StoredData(const StoredData&) = delete;
  StoredData& operator=(const StoredData&) = delete;

  const Dataset& operator*() const { return data_; }
  const Dataset* operator->() const { return &data_; }

 private:
  SparseMatrix Compress(Layout layout, bool untidy);

  Problem copy_;
  std::vector<std::int64_t> starts_;
  std::vector<std::int32_t> indices_;
  std::vector<double> entries_;
  std::vector<float> floats_;
  std::shared_ptr<const StoredCompact> compact_;
  Dataset data_;
};

struct Design {
  int n = 37;
  int p = 13;
  int m = 3;
  std::uint64_t seed = 1;
  double correlation = 0.3;
  // The share of entries that are not 0.
  double density = 1;
};

// Features of unequal means and scales, of which the first three matter. The first M rows hold one
// member of each class. The options ask for 12 values of λ, down to 0.02 λ max.
Problem Simulate(Family family, const Design& design = {});

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_PROBLEM_H_
