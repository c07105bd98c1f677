// One group's penalty and its convex conjugate, for the tests' own certificate.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_GROUP_PENALTY_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_GROUP_PENALTY_H_

#include <vector>

namespace grouppath::solver::test {

// h(B) = frobenius ‖B‖_F + entrywise ‖B‖₁ + ridge/2 ‖B‖_F² within limits that contain 0, together
// with the point G, the negative gradient of the loss, at whose multiples h* is wanted.
struct GroupPenalty {
  struct Entry {
    double coefficient = 0;
    // |G|, and how far the limits let the coefficient go in the direction of G.
    double pull = 0;
    double room = 0;
  };

  double frobenius = 0;
  double entrywise = 0;
  double ridge = 0;
  std::vector<Entry> entries;

  double Value() const;

  // h*(sG) from above, so that a rough search cannot make a gap look smaller than it is.
  double Conjugate(double s) const;

  // The largest s, up to `most`, at which h*(sG) is 0; and at which it is finite.
  double LargestZeroScale(double most) const;
  double LargestFiniteScale(double most) const;
};

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_GROUP_PENALTY_H_
