#include "cli/flags/spelling.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <string_view>
#include <utility>

namespace grouppath::cli {
namespace {

// What people who know glmnet or scikit-learn are likely to type.
constexpr auto kOtherNames = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"--dfmax", "--max-features"},
    {"--foldid", "--fold-column"},
    {"--folds", "--cv"},
    {"--l1-ratio", "--alpha"},
    {"--max-iter", "--max-iterations"},
    {"--maxit", "--max-iterations"},
    {"--newoffset", "--offset"},
    {"--nfolds", "--cv"},
    {"--nlambda", "--n-lambda"},
    {"--penalty-factor", "--feature-options"},
    {"--s", "--lambda"},
    {"--thresh", "--tolerance"},
    {"--tol", "--tolerance"},
    {"--type-measure", "--measure"},
    {"--type-multinomial", "--entrywise"},
    {"-s", "--lambda"},
    {"coef", "show"},
    {"cv", "fit"},
    {"print", "show"},
    {"score", "assess"},
    {"train", "fit"},
});

size_t EditDistance(const std::string& from, const std::string& to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string DidYouMean(const std::string& word, const std::vector<std::string>& known) {
  std::string dashed = word;
  std::ranges::replace(dashed, '.', '-');
  std::ranges::replace(dashed, '_', '-');
  size_t slips = dashed.size() <= 5 ? 1 : 2;
  for (const auto& [theirs, ours] : kOtherNames) {
    if (dashed != theirs) continue;
    dashed = ours;
    slips = 0;
  }
  const auto distance = [&](const std::string& name) { return EditDistance(dashed, name); };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  if (nearest == known.end() || distance(*nearest) > slips) return "";
  return "; did you mean " + *nearest + "?";
}

}  // namespace grouppath::cli
