// Decides which of the data's features become columns of Z, and how each is penalised.

#ifndef SOLVER_PROBLEM_COLUMNS_H_
#define SOLVER_PROBLEM_COLUMNS_H_

#include <stop_token>

#include "solver/problem/problem.h"

namespace grouppath::solver {

// Fills in the problem's plan, basis, limits and penalty from its moments, and adds to its
// warnings.
void PlanColumns(const PathOptions& options, const std::stop_token& stop, Problem& problem);

// A feature's lower or upper limit.
double LimitOf(const std::vector<double>& limits, int feature, double otherwise);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_COLUMNS_H_
