// Fits chosen features without a penalty, however collinear they are.

#ifndef SOLVER_PATH_EXACT_FIT_H_
#define SOLVER_PATH_EXACT_FIT_H_

#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "solver/problem/problem.h"

namespace grouppath::solver {

struct ExactFit {
  // As a path has it at λ = 0.
  PathPoint point;
  // Whether the features separate the classes, wholly or in part.
  bool separable = false;
  // About features that are copies of others.
  std::vector<std::string> warnings;
};

// Makes a problem of its own from the data's ascending `features`, which are few enough for a
// Basis. Returns nothing after a stop request.
std::optional<ExactFit> FitExactly(const Problem& whole, const PathOptions& options,
                                   std::span<const int> features, const std::stop_token& stop);

double ExactFitBytes(Shape shape, const LossFamily& family, const PathOptions& options,
                     double features);

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_EXACT_FIT_H_
