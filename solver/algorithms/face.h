// The smooth piece of the objective around an iterate, as the data of one Newton step.

#ifndef SOLVER_ALGORITHMS_FACE_H_
#define SOLVER_ALGORITHMS_FACE_H_

#include <vector>

#include "solver/algorithms/certificate.h"
#include "solver/algorithms/iterate.h"

namespace grouppath::solver {

// Holds the groups that are nonzero or about to enter. For a step x of their coefficients, the
// objective changes by about
//
//   −descent · x + ½ xᵀ (loss Hessian + ridge + bend (I − unit unitᵀ)) x
//
// where `unit` is a group's direction b / ‖b‖, and `bend` is its norm's weight over ‖b‖. That holds
// while no group passes through the origin, and no entry through a kink or a limit.
//
// Panels have a line per response and a position per feature, and steps are in units of `scale`, to
// suit float.
class Face {
 public:
  // A group of the face, at positions `begin` to `begin + size`.
  struct Member {
    Block block;
    int begin = 0;
    int size = 0;
    double norm_weight = 0;
    // Whether the step takes it to zero.
    bool leaves = false;
  };

  // Needs the iterate's gradient. Readies the loss's ApplyCurvature. Groups that are zero stay
  // out unless `admit`. Damping keeps the step to about `reach` even where nothing curves; it
  // fades with the gradient, so convergence stays quadratic.
  void Build(const Iterate& iterate, const Goal& goal, bool admit, double reach);

  // Moves the iterate to where `share` of `step` leads from the values that Build saw.
  void Move(Panel<const float> step, double share, Iterate& iterate) const;

  // Whether the gap is the plain lasso's, which PredictGap follows.
  bool predicts_gap() const { return predicts_gap_; }

  // About the duality gap after a step that leaves this residual, whose energy is r · H⁻¹ r.
  // `scratch` is a line.
  double PredictGap(Panel<const float> residual, float energy, float* scratch) const;

  // Seven panels of floats, and an Entry, for each coefficient.
  static double Bytes(const Shape& shape) { return (28 + sizeof(Entry)) * shape.coefficients(); }

  // Replaces each feature's value by the sum over its group.
  void SumOverGroups(float* values) const;

  int size() const { return static_cast<int>(features.size()); }

  std::vector<Member> members;
  std::vector<int> features;
  double scale = 1;

  PanelBuffer<float> descent;
  PanelBuffer<float> unit;
  // 1 for an entry that may move, else 0.
  PanelBuffer<float> free;
  // The diagonal of the loss's Hessian: one line for each response, or one for all.
  PanelBuffer<float> curvature;
  // The same diagonal with respect to the link, along the observations.
  Panel<const float> weights;
  // Whether any group bends.
  bool bends = false;
  // The bounds on each entry's step, if `bounded`.
  bool bounded = false;
  PanelBuffer<float> lower;
  PanelBuffer<float> upper;

  // One line each.
  PanelBuffer<float> mean_curvature;
  PanelBuffer<float> ridge;
  PanelBuffer<float> bend;
  // The lower bound on unit · x, which is −‖b‖ or −∞.
  PanelBuffer<float> least_radial;
  // 1 / M for a feature whose coefficients sum to zero, as the paper's first lemma has it. Else 0.
  PanelBuffer<float> centring;

 private:
  struct Entry {
    double value = 0;
    double unit = 0;
    double descent = 0;
    // Where the smooth piece ends. They are equal for an entry that is held.
    double lower = 0;
    double upper = 0;
  };

  std::span<const Entry> EntriesOf(const Member& member) const {
    return {&entries_[static_cast<std::size_t>(member.begin) * width_], member.block.size};
  }

  // Appends the block's entries, and returns whether any may move.
  bool Describe(const Iterate& iterate, Strength strength, const Block& block);
  void FillPanels(const Iterate& iterate, Strength strength, double damping);
  bool Anchored(const Member& member) const;
  void MeasureCurvature(const Iterate& iterate);
  // Corrects the direction of a member's coefficients after a straight step.
  void Turn(std::size_t index, std::span<double> b) const;

  int width_ = 0;
  bool predicts_gap_ = false;
  // The penalty, the loss and `scale`, over the null loss.
  double penalty_share_ = 0;
  double loss_share_ = 0;
  double scale_share_ = 0;
  // The coefficients, and the relative change in a score for a change in each entry's gradient.
  PanelBuffer<float> values_;
  PanelBuffer<float> sensitivity_;
  std::vector<Entry> entries_;
  std::vector<double> direction_;
  std::vector<double> norms_;
  // For each member: the mean of `curvature`.
  std::vector<double> mean_curvatures_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_FACE_H_
