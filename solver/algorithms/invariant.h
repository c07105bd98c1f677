// Checks of the algorithms' own invariants.

#ifndef SOLVER_ALGORITHMS_INVARIANT_H_
#define SOLVER_ALGORITHMS_INVARIANT_H_

#include <stdexcept>

namespace grouppath::solver {

class BrokenInvariant : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

// These are cheap, and stay on in release builds. FitPath turns the exception into INTERNAL, so a
// broken invariant ends one fit, and neither aborts a server nor yields a wrong model.
inline void Invariant(bool holds, const char* claim) {
  if (!holds) throw BrokenInvariant(claim);
}

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_INVARIANT_H_
