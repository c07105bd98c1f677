// What the user should hear about a path.

#ifndef SOLVER_PATH_WARNINGS_H_
#define SOLVER_PATH_WARNINGS_H_

#include <string>
#include <vector>

#include "solver/path/continuation.h"

namespace grouppath::solver {

// Adds what is known before the first point.
void WarnOfStart(const Problem& problem, const Continuation& path,
                 std::vector<std::string>& warnings);

// Gathers the ways in which the points fall short.
class Shortfalls {
 public:
  void Add(const Problem& problem, const PathPoint& point, double allowed_error);
  void Report(const Dataset& data, const PathOptions& options, PathSummary& summary) const;

 private:
  int unconverged_ = 0;
  double first_unconverged_ = 0;
  double worst_gap_ = 0;
  int most_iterations_ = 0;
  // Whether rounding the coefficients took most of some point's tolerance, and the feature whose
  // mean did most to cause it, or −1.
  bool rounded_ = false;
  int off_centre_ = -1;
  int separable_ = 0;
  int too_large_ = 0;
  int unconverged_refits_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_WARNINGS_H_
