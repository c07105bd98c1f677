// Speeds up an iteration that converges linearly, by Anderson's method (1965).

#ifndef SOLVER_ALGORITHMS_SCALES_ANDERSON_H_
#define SOLVER_ALGORITHMS_SCALES_ANDERSON_H_

#include <utility>
#include <vector>

#include "solver/kernels/panel.h"
#include "solver/problem/ranks.h"

namespace grouppath::solver {

// An iterate is some coefficients with their link, which is linear in them.
class Anderson {
 public:
  // More than this many results seldom save a sweep.
  static constexpr int kDepth = 8;

  // They share the link's rows.
  explicit Anderson(Ranks ranks) : ranks_(std::move(ranks)) {}

  void Reset() { recorded_ = 0; }

  // Records the result of an iteration that began at the link `before`.
  void Record(Panel<const double> coefficients, Panel<const float> link, Panel<const float> before);

  // The combination of the last results, with weights that sum to 1, whose iterations changed the
  // link least. Returns false if there is none.
  bool Combine(PanelBuffer<double>& coefficients, PanelBuffer<float>& link);

 private:
  struct Result {
    PanelBuffer<double> coefficients;
    PanelBuffer<float> link;
    PanelBuffer<float> change;
  };

  Ranks ranks_;
  int recorded_ = 0;
  std::vector<Result> results_ = std::vector<Result>(kDepth);
  // Of the changes with each other.
  PanelBuffer<double> products_ = {kDepth, kDepth};
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_SCALES_ANDERSON_H_
