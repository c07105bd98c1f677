// Least squares by sweeps over clusters of features, each of which takes a Newton step on its
// scales. See "Scales" in docs/newton.md.

#ifndef SOLVER_ALGORITHMS_SCALES_SCALE_SWEEPS_H_
#define SOLVER_ALGORITHMS_SCALES_SCALE_SWEEPS_H_

#include <stop_token>
#include <vector>

#include "solver/algorithms/method.h"
#include "solver/algorithms/scales/anderson.h"
#include "solver/algorithms/scales/clusters.h"
#include "solver/algorithms/scales/scale_step.h"

namespace grouppath::solver {

// Every group is one feature, with no limit, and a penalty on its norm or none. The loss is
// quadratic. If it has gaps, each cluster minimises the bound that its Gram matrix gives.
class ScaleSweeps final : public Method {
 public:
  struct Limits {
    // If no working set is larger, a sweep is a Newton step on all the scales.
    int cluster = 0;
    // A step that needs more is taken as it is, and the next one goes on from there.
    int sweeps = 0;
  };

  ScaleSweeps(Iterate& iterate, Limits limits, std::stop_token stop);

  Work Step(const Goal& goal, const Optimality& now, int steps) override;

  static double Bytes(const Shape& shape, double largest_cluster);

 private:
  // A feature of the working set. Members are in the order of their clusters.
  struct Member {
    Block block;
    Clusters::Place place;
    double weight = 0;
    double ridge = 0;
  };

  // The members of one cluster.
  struct Part {
    int begin = 0;
    int end = 0;
    // Those that were last nonzero or entering, and the inverse of their Gram matrix.
    std::vector<int> solved;
    PanelBuffer<double> inverse;
  };

  // How far the members were from optimal, each as the sweep came to it.
  struct Errors {
    // The largest ‖g‖ / a − 1, or 0.
    double excess = 0;
    double penalty = 0;
    double alignment = 0;
    // Of each gradient's distance from the nearest that is optimal.
    double squares = 0;
  };

  // The coefficients, with a line for each member, and W times their change to the link since the
  // step began, in units of `unit_`.
  struct State {
    PanelBuffer<double> coefficients;
    PanelBuffer<float> link;
  };

  void Begin(const Goal& goal);
  // Lists the part's members that may move in `chosen_`, with their lines and weights.
  void Choose(const Part& part, Errors& errors);
  void Improve(Part& part);
  bool InvertGram(Part& part);
  // Gives the `members` of `state` these lines of coefficients.
  void Move(std::span<const int> members, Panel<const double> lines, State& state);
  void Accelerate();
  // Less a constant.
  double ObjectiveAt(const State& state);
  bool Finish(const Goal& goal, const Optimality& now);

  Iterate& iterate_;
  std::stop_token stop_;
  int most_sweeps_;
  Clusters clusters_;
  ScaleStep step_;
  Anderson anderson_;

  std::vector<Member> members_;
  std::vector<int> features_;
  std::vector<Part> parts_;
  double unit_ = 1;
  PanelBuffer<float> inverse_weights_;
  State state_;
  State trial_;
  PanelBuffer<float> link_before_;

  std::vector<int> chosen_;
  std::vector<double> chosen_weights_;
  PanelBuffer<double> chosen_coefficients_;
  PanelBuffer<double> chosen_gradient_;
  std::vector<int> moved_features_;
  PanelBuffer<double> gram_;
  PanelBuffer<float> by_response_;
  PanelBuffer<float> link_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_SCALES_SCALE_SWEEPS_H_
