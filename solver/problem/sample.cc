#include "solver/problem/sample.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"

namespace grouppath::solver {
namespace {

// A lighter row cannot move a result, and would put standardised values beyond a float's range.
constexpr double kLeastWeight = 1e-30;

std::string Name(std::span<const std::string> names, int index) {
  constexpr std::size_t kLongest = 80;
  if (names.empty()) return absl::StrCat(index + 1);
  const std::string& name = names[index];
  std::size_t length = std::min(name.size(), kLongest);
  // Cuts between UTF-8 characters.
  while (length > 0 && length < name.size() && (name[length] & 0xC0) == 0x80) --length;
  return absl::StrCat("\"", name.substr(0, length), length < name.size() ? "…\"" : "\"");
}

}  // namespace

double RowWeight(const Dataset& data, Family family, int row) {
  const double weight = data.weights.empty() ? 1 : data.weights[row];
  if (family == Family::kGaussian) return weight;
  double total = 0;
  for (int m = 0; m < data.y.columns; ++m) total += data.y(row, m);
  return weight * total;
}

Sample::Sample(const Dataset& data, Family family) : weights(data.y.rows) {
  for (int i = 0; i < data.y.rows; ++i) weights[i] = RowWeight(data, family, i);
  heaviest = static_cast<int>(std::ranges::max_element(weights) - weights.begin());
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  bool whole = !data.weights.empty();
  for (int i = 0; i < data.y.rows; ++i) {
    weights[i] /= total;
    if (weights[i] < kLeastWeight) {
      weights[i] = 0;
      continue;
    }
    rows.push_back(i);
    whole = whole && data.weights[i] == std::floor(data.weights[i]);
    if (whole) count += data.weights[i];
  }
  if (!whole) count = size();
}

std::string FeatureName(const Dataset& data, int feature) {
  return Name(data.feature_names, feature);
}

std::string ResponseName(const Dataset& data, int response) {
  return Name(data.response_names, response);
}

}  // namespace grouppath::solver
