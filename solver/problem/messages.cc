#include "solver/problem/messages.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"

namespace grouppath::solver {
namespace {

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

absl::Status Violation(const std::string& field, double value, const std::string& rule) {
  const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
  const std::string text = std::isnan(value) ? "NaN"
                           : whole           ? absl::StrCat(static_cast<std::int64_t>(value))
                                             : absl::StrCat(value);
  return absl::InvalidArgumentError(absl::StrCat(field, " is ", text, ", but must ", rule));
}

absl::Status BadValue(const std::string& place, double value) {
  return Violation(place, value, std::isfinite(value) ? "be within ±1e100" : "be finite");
}

absl::Status BadCount(const std::string& name, std::size_t count, const std::string& what,
                      const std::string& rule) {
  return absl::InvalidArgumentError(absl::StrCat(name, " has ", count, " ", what, ", but ", rule));
}

std::string Place(const std::string& name, std::int64_t row, const std::string& column) {
  return absl::StrCat(name, " at row ", row + 1, ", column ", column);
}

std::string FeatureName(const Dataset& data, int feature) {
  return Name(data.feature_names, feature);
}

std::string ResponseName(const Dataset& data, int response) {
  return Name(data.response_names, response);
}

std::string ListNames(std::span<const std::string> names, std::span<const int> chosen) {
  constexpr std::size_t kMostNamed = 5;
  std::string list;
  for (const int index : chosen.first(std::min(kMostNamed, chosen.size()))) {
    absl::StrAppend(&list, list.empty() ? "" : ", ", Name(names, index));
  }
  if (chosen.size() > kMostNamed)
    absl::StrAppend(&list, " and ", chosen.size() - kMostNamed, " more");
  return list;
}

}  // namespace grouppath::solver
