// The quadratic model of the objective that one Newton step minimises. See docs/newton.md.

#ifndef SOLVER_ALGORITHMS_NEWTON_ACTIVE_SET_H_
#define SOLVER_ALGORITHMS_NEWTON_ACTIVE_SET_H_

#include <span>
#include <vector>

#include "solver/algorithms/certificate.h"
#include "solver/algorithms/iterate.h"
#include "solver/kernels/panel.h"

namespace grouppath::solver {

// Holds the groups that are nonzero or about to enter. For a step x of their coefficients, the
// objective changes by about
//
//   −descent · x + ½ xᵀ (loss Hessian + ridge + tangential (I − unit unitᵀ)) x
//
// where `unit` is a group's direction b / ‖b‖, and `tangential` is the curvature of its norm across
// that direction: the norm's weight over ‖b‖. The model holds while no group passes through the
// origin, and no entry through a kink or a limit.
//
// Panels have a line for each response and a position for each feature. Steps are in a unit of the
// model's own, which keeps them within the range of a float.
//
// Invariants: the members cover the positions in order; every coefficient is within its bounds, so
// the step 0 is feasible; only an entry with a bound is held, and only a group with a norm dropped.
class ActiveSet {
 public:
  // A group, at positions `begin` to `begin + size`.
  struct Member {
    Block block;
    int begin = 0;
    int size = 0;
    double norm_weight = 0;
    double norm = 0;
    // The mean of the diagonal of the Hessian over its entries, without the norm's part.
    double mean_curvature = 0;
    // Whether the step takes it to zero.
    bool dropped = false;
  };

  // Needs the iterate's gradient, and readies the loss's ApplyCurvature. Groups that are zero stay
  // out unless `admit`. The model is damped so that no entry of the step is much over `radius`.
  void Build(const Iterate& iterate, const Goal& goal, bool admit, double radius);

  // Records that the step has taken an entry to its bound, or a member to zero. It stays there.
  void Hold(int response, int position);
  void Drop(int member);

  // Moves the iterate to where `share` of `step` leads from the values that Build saw.
  void Move(Panel<const float> step, double share, Iterate& iterate) const;

  // Whether PredictGap applies: the penalty is a plain lasso or group lasso, without limits.
  bool predicts_gap() const { return predicts_gap_; }
  // About the duality gap after a step that leaves this `residual` of the Newton equations, for
  // which r · H⁻¹ r is `decrement`. `scratch` is a line.
  double PredictGap(Panel<const float> residual, float decrement, float* scratch) const;

  // Replaces each feature's value by the sum over its group.
  void SumOverGroups(float* values) const;

  int size() const { return static_cast<int>(features_.size()); }
  std::span<const Member> members() const { return members_; }
  const std::vector<int>& features() const { return features_; }
  // Whether any group has a Euclidean norm in its penalty.
  bool has_norms() const { return has_norms_; }
  // Whether any entry has a bound: a limit, or the kink of an entrywise penalty.
  bool bounded() const { return bounded_; }

  Panel<const float> descent() const { return descent_; }
  Panel<const float> unit() const { return unit_; }
  // 1 for an entry that may move, else 0.
  Panel<const float> free() const { return free_; }
  // The bounds on each entry's step, if bounded().
  Panel<const float> lower() const { return lower_; }
  Panel<const float> upper() const { return upper_; }
  // The diagonal of the loss's Hessian in the coefficients, and in the link along the observations.
  // Each has one line for each response, or one for all.
  Panel<const float> curvature() const { return curvature_; }
  Panel<const float> link_curvature() const { return link_curvature_; }

  // The rest have one value for each feature. The first is curvature()'s mean over the responses.
  Panel<const float> mean_curvature() const { return mean_curvature_; }
  // The lower bound on unit · x, which is −‖b‖, or −∞ for a group that cannot leave.
  Panel<const float> least_radial() const { return least_radial_; }
  // With the damping.
  const float* ridge() const { return ridge_.data; }
  const float* tangential() const { return tangential_.data; }
  // 1 / M for a feature whose coefficients sum to zero, as the paper's first lemma has it. Else 0.
  const float* centring() const { return centring_.data; }

  // Seven panels of floats, and an Entry, for each coefficient.
  static double Bytes(const Shape& shape) { return (28 + sizeof(Entry)) * shape.coefficients(); }

 private:
  struct Entry {
    double value = 0;
    double unit = 0;
    double descent = 0;
    // Where the model ends. They are equal for an entry that is held.
    double lower = 0;
    double upper = 0;
  };

  std::span<const Entry> EntriesOf(const Member& member) const {
    return {&entries_[static_cast<std::size_t>(member.begin) * width_], member.block.size};
  }

  // Makes the block a member if any of its entries may move.
  void Admit(const Iterate& iterate, Lambdas lambdas, const Block& block);
  void FillPanels(const Iterate& iterate, Lambdas lambdas, double damping);
  void MeasureCurvature(const Iterate& iterate);
  // Whether entries that are held at a limit make up part of the member's direction.
  bool RestsOnLimits(const Member& member) const;
  // Corrects the direction of a member's coefficients after a straight step.
  void CorrectDirection(const Member& member, std::span<double> b) const;

  int width_ = 0;
  // The unit of a step.
  double scale_ = 1;
  bool has_norms_ = false;
  bool bounded_ = false;
  std::vector<Member> members_;
  std::vector<int> features_;
  std::vector<Entry> entries_;
  std::vector<double> direction_;

  PanelBuffer<float> descent_;
  PanelBuffer<float> unit_;
  PanelBuffer<float> free_;
  PanelBuffer<float> lower_;
  PanelBuffer<float> upper_;
  PanelBuffer<float> curvature_;
  Panel<const float> link_curvature_;
  PanelBuffer<float> mean_curvature_;
  PanelBuffer<float> least_radial_;
  PanelBuffer<float> ridge_;
  PanelBuffer<float> tangential_;
  PanelBuffer<float> centring_;

  // For PredictGap: the penalty, the loss and the unit of a step, each over the null loss.
  bool predicts_gap_ = false;
  double penalty_share_ = 0;
  double loss_share_ = 0;
  double scale_share_ = 0;
  // The coefficients, and the relative change in a score for a change in each entry's gradient.
  PanelBuffer<float> values_;
  PanelBuffer<float> sensitivity_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_ACTIVE_SET_H_
