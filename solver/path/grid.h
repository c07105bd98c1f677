// The values of λ that a path visits. See "The grid" in docs/method.md.

#ifndef SOLVER_PATH_GRID_H_
#define SOLVER_PATH_GRID_H_

#include <string>
#include <vector>

#include "solver/problem/problem.h"

namespace grouppath::solver {

// How the penalised features stand at the null model.
struct PathStart {
  // The largest score of any group, or 0 if none can enter, and that group.
  double score = 0;
  Group first;
  // About the size of the change in a link that the features could make.
  double unit = 1;
};

double LambdaMax(const PathStart& start, double alpha);

// The user's values, descending and without repeats.
std::vector<double> GivenGrid(const PathOptions& options);

// Adds a warning if no grid can reach the features with the largest penalties.
std::vector<double> GeneratedGrid(const Problem& problem, const PathOptions& options,
                                  const PathStart& start, std::vector<std::string>& warnings);

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_GRID_H_
