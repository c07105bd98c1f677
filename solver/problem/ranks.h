// The seam for sums over rows: they are all in this process, or several ranks have a block each.

#ifndef SOLVER_PROBLEM_RANKS_H_
#define SOLVER_PROBLEM_RANKS_H_

#include <cstddef>
#include <initializer_list>
#include <span>
#include <stop_token>
#include <utility>

#include "grouppath/dataset.h"
#include "grouppath/row_sum.h"
#include "solver/kernels/panel.h"

namespace grouppath::solver {

// Every rank must make the same sums in the same order. So a branch may depend on what Sum and
// Largest return, and on what is derived from that, but never on this rank's own rows.
//
// A stop request is the one exception. A rank that has seen one may branch as it likes, since its
// next sum throws Interrupted before it sends anything. So does a sum that fails.
class Ranks {
 public:
  // This process has every row. Sums then return what they are given, and never throw.
  Ranks() = default;
  Ranks(RowSum* row_sum, std::stop_token stop)
      : row_sum_(row_sum != nullptr && row_sum->ranks() > 1 ? row_sum : nullptr),
        stop_(std::move(stop)) {}

  int count() const { return row_sum_ == nullptr ? 1 : row_sum_->ranks(); }

  // This rank's part of the data's `rows`.
  RowBlock Block(int rows) const {
    return row_sum_ == nullptr ? RowBlock{0, rows}
                               : BlockOfRank(rows, row_sum_->rank(), row_sum_->ranks());
  }

  // The mean number of these rows for each rank, which is the same number on all of them.
  int Share(int rows) const { return ((rows - 1) / count()) + 1; }

  // The time that one sum waits for the network, as multiply-adds.
  double RoundTripCost() const { return row_sum_ == nullptr ? 0 : kRoundTrip; }

  // From this rank's part to the whole. A panel's padding is left as it is.
  template <typename T>
  T Sum(T part) const {
    SumEach(std::span(&part, 1));
    return part;
  }
  template <typename T>
  void SumEach(std::span<T> parts) const {
    if (row_sum_ != nullptr) Add(parts);
  }
  template <typename T>
  void SumEach(Panel<T> parts) const {
    if (row_sum_ != nullptr) AddLines(parts, parts.length);
  }
  // The same for the first `length` values of the first line, and one more in each line after it.
  template <typename T>
  void SumTriangle(Panel<T> parts, int length) const {
    if (row_sum_ != nullptr) AddLines(parts, length);
  }

  double Largest(double own) const {
    LargestOfEach({&own, 1});
    return own;
  }
  void LargestOfEach(std::span<double> own) const;

  // Whether every rank has these same bits.
  bool Agree(std::initializer_list<std::span<const std::byte>> parts) const;

 private:
  // 25 µs at the kernels' rate in float: about what TCP takes within one rack.
  static constexpr double kRoundTrip = 1e6;

  template <typename T>
  void Add(std::span<T> parts) const;
  template <typename T>
  void AddLines(Panel<T> parts, int first_length) const;
  void CheckNotStopped() const;

  RowSum* row_sum_ = nullptr;
  std::stop_token stop_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_RANKS_H_
