// The coefficients that an algorithm is improving, with the loss and the gradient there.

#ifndef SOLVER_ALGORITHMS_ITERATE_H_
#define SOLVER_ALGORITHMS_ITERATE_H_

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "solver/algorithms/screen.h"
#include "solver/problem/problem.h"

namespace grouppath::solver {

// A group's place among the values. A group gets one when it is first considered, and keeps it, so
// that memory follows the support and copies of the values stay comparable.
struct Block {
  const Group* group = nullptr;
  std::size_t offset = 0;
  std::size_t size = 0;
};

inline bool IsZero(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return value == 0; });
}

// Coefficients outside the working set are zero. After changing values, call UpdateLoss.
class Iterate {
 public:
  // Starts at zero, with an empty working set. `penalty` is the problem's, or its relaxed form.
  Iterate(const Problem& problem, const Penalty& penalty);

  const Problem& problem() const { return problem_; }
  const Penalty& penalty() const { return penalty_; }
  Loss& loss() const { return *loss_; }

  std::span<const Block> working_set() const { return working_set_; }
  // Unless it is there already, or retired.
  void Include(int group);
  bool IsIntercept(const Block& block) const { return problem_.has_ones() && block.offset == 0; }

  // The values of all blocks, past and present.
  std::vector<double>& values() { return values_; }
  const std::vector<double>& values() const { return values_; }
  std::span<double> values(const Block& block) { return {&values_[block.offset], block.size}; }
  std::span<const double> values(const Block& block) const {
    return {&values_[block.offset], block.size};
  }

  // G = ZᵀWR, the negative gradient of the loss, as of the last UpdateGradient.
  std::span<const double> gradient(const Block& block) const {
    return {&gradient_[block.offset], block.size};
  }

  // Evaluates the loss and the penalty, and fits an intercept that is a column of Z: exactly,
  // unless there are very many classes.
  void UpdateLoss();
  double loss_value() const { return loss_value_; }
  double PenaltyValue(Lambdas lambdas) const { return penalty_parts_.At(lambdas); }
  double Objective(Lambdas lambdas) const { return loss_value_ + PenaltyValue(lambdas); }

  // Takes the penalised groups that are zero out of the working set.
  void Prune();

  // Takes these groups, which are zero, out of the working set until the next Assign. Twins stand
  // in for them.
  void Retire(std::span<const Block> blocks);
  bool has_retired() const { return has_retired_; }

  // Adds every group whose score may reach `threshold` to the working set, and computes the working
  // set's gradient. An infinite threshold adds none.
  void UpdateGradient(double threshold);

  // About how many groups UpdateGradient would add, at no cost in products.
  int CountEntering(double threshold) { return screen().CountReaching(threshold, known_); }

  // The largest score of any penalised group, whatever the limits.
  double LargestScore();

  // The working set's rows.
  FeatureRows ToRows() const;
  // Replaces the values and the working set, but for unpenalised groups if `keep_unpenalized`.
  void Assign(const FeatureRows& rows, bool keep_unpenalized);

  // The link, the partial sums of its products, three copies of the coefficients, and the screen.
  static double Bytes(const Shape& shape) {
    return (48 * shape.links()) + (24 * shape.coefficients()) + (12 * shape.features) +
           Screen::Bytes(shape);
  }

 private:
  Screen& screen();
  int IndexOf(const Block& block) const {
    return static_cast<int>(block.group - penalty_.groups().data());
  }

  const Problem& problem_;
  const Penalty& penalty_;
  std::unique_ptr<Loss> loss_;
  std::unique_ptr<Screen> screen_;

  // For each group: its block's offset or −1, and whether it is in the working set or retired.
  std::vector<std::ptrdiff_t> offsets_;
  std::vector<bool> known_;
  bool has_retired_ = false;
  std::vector<Block> working_set_;
  std::vector<double> values_;
  std::vector<double> gradient_;
  double loss_value_ = 0;
  PenaltyParts penalty_parts_;

  PanelBuffer<double> link_;
  std::vector<int> features_;
  std::vector<const double*> rows_;
  PanelBuffer<double> by_response_;
  std::vector<double> shift_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_ITERATE_H_
