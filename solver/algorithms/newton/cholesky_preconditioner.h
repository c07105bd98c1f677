// A preconditioner that sees all the correlation between features, for when products are dear. See
// "Cholesky factors" in docs/newton.md.

#ifndef SOLVER_ALGORITHMS_NEWTON_CHOLESKY_PRECONDITIONER_H_
#define SOLVER_ALGORITHMS_NEWTON_CHOLESKY_PRECONDITIONER_H_

#include <vector>

#include "solver/algorithms/newton/active_set.h"
#include "solver/algorithms/newton/gram.h"
#include "solver/algorithms/newton/growing_factor.h"
#include "solver/algorithms/newton/preconditioner.h"

namespace grouppath::solver {

// Every group is one feature. The penalty is on entries alone, or on norms alone and without
// limits.
//
// The penalty does not curve along a free entry, or along a group's own direction. These *straight*
// directions are sorted into blocks, and the loss's Hessian is factorised on each. Across a group's
// direction, least squares has one more factor for all responses, and other losses have a diagonal.
class CholeskyPreconditioner final : public Preconditioner {
 public:
  // The multiply-adds to make the factors afresh, and of one iteration with them.
  struct Costs {
    double factors = 0;
    double iteration = 0;
  };

  // The caller keeps `costs` up to date.
  CholeskyPreconditioner(const Problem& problem, const ActiveSet& active, Gram& gram,
                         const Costs& costs);

  bool Reset() override;
  void Update() override;
  float Apply(Panel<const float> r, Panel<float> out) override;

 private:
  // A direction: one entry of a feature, or its unit vector if `response` is −1.
  struct Slot {
    int feature = 0;
    int response = -1;
    // In the active set, or −1 if it is not free.
    int position = -1;
    // What the factor adds to its diagonal.
    float curvature = 0;
    bool pinned = false;
  };

  struct System {
    explicit System(const Threads& threads) : factor(threads) {}

    std::vector<Slot> slots;
    std::vector<int> features;
    // The slots' directions as they were when they were added, by response.
    PanelBuffer<float> directions;
    // The loss's curvature along the rows, as it was when the factor was begun.
    PanelBuffer<float> weights;
    GrowingFactor factor;
  };

  // Whether one factor serves all responses across the groups' directions.
  bool HasAcross() const { return problem_.traits.quadratic && active_.has_norms(); }
  bool UsesGram() const { return problem_.traits.least_squares || HasAcross(); }
  bool IsFree(const Slot& slot) const;
  // Finds each slot's position, and adds slots for the free directions that have none.
  void Cover();
  // How far the slot's coefficients are from zero, where they would leave.
  float DistanceToZero(const Slot& slot) const;
  // Removes the last slots, if many of them are no longer free. Returns whether it did.
  bool CutTail(System& system) const;
  int BlockOf(int position) const;
  bool Grow(System& system, int block);
  void SetEntries(System& system, int first, Panel<float> lines);
  // out = the solution across the groups' directions.
  void SolveAcross(Panel<const float> r, Panel<float> out);

  const Problem& problem_;
  const ActiveSet& active_;
  Gram& gram_;
  const Costs& costs_;
  std::vector<System> blocks_;
  System across_;
  // Since the factors were made afresh, or −1 if there are none.
  int iterations_ = -1;
  bool had_norms_ = false;

  // Of each feature in the active set, or −1.
  std::vector<int> positions_;
  PanelBuffer<float> inverse_;
  PanelBuffer<float> scratch_;
  PanelBuffer<float> gathered_;
  PanelBuffer<float> radial_;
  PanelBuffer<float> solution_;
  PanelBuffer<float> ones_;
  PanelBuffer<float> zeros_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_CHOLESKY_PRECONDITIONER_H_
