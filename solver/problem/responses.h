// The responses in standard form.

#ifndef SOLVER_PROBLEM_RESPONSES_H_
#define SOLVER_PROBLEM_RESPONSES_H_

#include <string>
#include <vector>

#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "solver/problem/loss.h"
#include "solver/problem/sample.h"

namespace grouppath::solver {

struct Responses {
  Responses(const Dataset& data, const PathOptions& options, const Sample& sample);

  Targets targets;
  // The data's number of responses, and the one behind each line of `targets`. A class without
  // observations is left out.
  int count = 0;
  std::vector<int> sources;
  // A line of `targets` is (response − centre) / scale.
  std::vector<double> centres;
  std::vector<double> scales;
  // The least loss that any link can have: the entropy of proportions.
  double saturated_loss = 0;
  std::vector<std::string> warnings;

 private:
  void StandardizeGaussian(const Dataset& data, const PathOptions& options, const Sample& sample);
  void ChooseClasses(const Dataset& data, const PathOptions& options, const Sample& sample);
  void NormalizeCounts(const Dataset& data, const Sample& sample);
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_RESPONSES_H_
