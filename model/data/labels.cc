#include "model/data/labels.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "model/common/limits.h"
#include "model/common/text.h"

namespace grouppath::model {

absl::Status Labels::Add(const std::string& label) {
  if (label.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("labels is empty in row ", Rows() + 1, ", but every row needs a class"));
  }
  of_row_.push_back(numbers_.try_emplace(label, numbers_.size()).first->second);
  if (numbers_.size() <= kMaxResponses) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("labels has more than ", kMaxResponses, " classes, which is the limit"));
}

std::vector<std::string> Labels::SortedClasses() const {
  std::vector<std::pair<double, std::string>> keyed;
  bool numeric = true;
  for (const auto& [label, number] : numbers_) {
    double value = 0;
    numeric = numeric && absl::SimpleAtod(label, &value) && std::isfinite(value);
    keyed.emplace_back(value, label);
  }
  if (!numeric) {
    for (auto& [value, label] : keyed) value = 0;
  }
  std::ranges::sort(keyed);
  std::vector<std::string> classes;
  classes.reserve(keyed.size());
  for (auto& [value, label] : keyed) classes.push_back(std::move(label));
  return classes;
}

absl::StatusOr<std::vector<double>> Labels::Indicators(
    const std::vector<std::string>& classes) const {
  std::vector<int> column_of(numbers_.size(), -1);
  for (std::size_t column = 0; column < classes.size(); ++column) {
    if (const auto known = numbers_.find(classes[column]); known != numbers_.end()) {
      column_of[known->second] = column;
    }
  }
  for (const auto& [label, number] : numbers_) {
    if (column_of[number] >= 0) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "labels has ", Quote(label), ", but response_names, which lists the classes, does not"));
  }
  std::vector<double> indicators(of_row_.size() * classes.size());
  for (std::size_t row = 0; row < of_row_.size(); ++row) {
    indicators[(row * classes.size()) + column_of[of_row_[row]]] = 1;
  }
  return indicators;
}

}  // namespace grouppath::model
