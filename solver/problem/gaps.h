// What gaps in the responses do to the unpenalised features.

#ifndef SOLVER_PROBLEM_GAPS_H_
#define SOLVER_PROBLEM_GAPS_H_

#include <stop_token>

#include "solver/problem/problem.h"

namespace grouppath::solver {

// The basis is orthonormal over all rows, but each response sees only its own, among which the
// vectors may be nearly collinear. This raises the problem's amplification to suit, and warns where
// they are wholly so. The plan has its unpenalised columns, and no others yet.
void AllowForGaps(const std::stop_token& stop, Problem& problem);

// The fewest rows in which any one response was observed.
int FewestObservations(const Problem& problem);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_GAPS_H_
