#include "solver/problem/responses.h"

#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace grouppath::solver {
namespace {

// Such as: classes "a", "b" and 7 more
std::string ListClasses(const Dataset& data, const std::vector<int>& classes) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < std::min(kMostNamed, classes.size()); ++k) {
    names.push_back(ResponseName(data, classes[k]));
  }
  std::string list =
      absl::StrCat(classes.size() == 1 ? "class " : "classes ", absl::StrJoin(names, ", "));
  if (classes.size() > kMostNamed) {
    absl::StrAppend(&list, " and ", classes.size() - kMostNamed, " more");
  }
  return list;
}

}  // namespace

Responses::Responses(const Dataset& data, const PathOptions& options, const Sample& sample)
    : count(data.y.columns) {
  targets.weights.Zero(1, sample.size());
  for (int i = 0; i < sample.size(); ++i) targets.weights[0][i] = sample.weights[sample.rows[i]];
  if (options.family == Family::kGaussian) {
    StandardizeGaussian(data, options, sample);
  } else {
    ChooseClasses(data, options, sample);
    NormalizeCounts(data, sample);
  }
}

void Responses::StandardizeGaussian(const Dataset& data, const PathOptions& options,
                                    const Sample& sample) {
  sources.resize(count);
  std::iota(sources.begin(), sources.end(), 0);
  targets.y.Zero(count, sample.size());
  const double* weights = targets.weights.data;
  for (int m = 0; m < count; ++m) {
    const auto value = [&](int row) {
      return data.y(row, m) - (data.offset.values.empty() ? 0 : data.offset(row, m));
    };
    const std::span<double> y(targets.y[m], sample.size());
    const double origin = value(sample.heaviest);
    double shift = 0;
    for (int i = 0; i < sample.size(); ++i) {
      y[i] = value(sample.rows[i]);
      shift += weights[i] * (y[i] - origin);
    }
    double variance = 0;
    for (int i = 0; i < sample.size(); ++i) {
      const double centred = y[i] - origin - shift;
      variance += weights[i] * centred * centred;
      if (options.intercept) y[i] = centred;
    }
    centres.push_back(options.intercept ? origin + shift : 0);
    scales.push_back(options.standardize_response && variance > 0 ? std::sqrt(variance) : 1);
    for (double& entry : y) entry /= scales.back();
  }
}

void Responses::ChooseClasses(const Dataset& data, const PathOptions& options,
                              const Sample& sample) {
  std::vector<int> members(count);
  for (const int row : sample.rows) {
    for (int m = 0; m < count; ++m) members[m] += data.y(row, m) > 0 ? 1 : 0;
  }
  std::vector<int> empty;
  std::vector<int> small;
  for (int m = 0; m < count; ++m) {
    if (members[m] <= 2) (members[m] == 0 ? empty : small).push_back(m);
    // The intercept of an empty class would be −∞. Without intercepts it can be fitted like any.
    if (members[m] > 0 || !options.intercept) sources.push_back(m);
  }
  if (!empty.empty()) {
    warnings.push_back(absl::StrCat("no observation with weight is in ", ListClasses(data, empty),
                                    options.intercept ? ": dropped, with probability 0" : ""));
  }
  if (!small.empty()) {
    warnings.push_back(absl::StrCat("only one or two observations are in ",
                                    ListClasses(data, small), ": expect a poor fit there"));
  }
  centres.assign(sources.size(), 0);
  scales.assign(sources.size(), 1);
}

void Responses::NormalizeCounts(const Dataset& data, const Sample& sample) {
  const int classes = static_cast<int>(sources.size());
  const bool has_offset = !data.offset.values.empty();
  targets.y.Zero(classes, sample.size());
  if (has_offset) targets.offset.Zero(classes, sample.size());
  for (int i = 0; i < sample.size(); ++i) {
    const int row = sample.rows[i];
    double total = 0;
    for (const int source : sources) total += data.y(row, source);
    for (int m = 0; m < classes; ++m) {
      if (has_offset) targets.offset[m][i] = data.offset(row, sources[m]);
      const double count_of_class = data.y(row, sources[m]);
      if (count_of_class == 0) continue;
      const double share = count_of_class / total;
      targets.y[m][i] = share;
      if (share == 0 || share == 1) continue;
      saturated_loss -= sample.weights[row] * share * std::log(share);
      targets.indicators = false;
    }
  }
}

}  // namespace grouppath::solver
