#include "cli/output/path_table.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace grouppath::cli {
namespace {

// The least of 1, 2, 5, 10, 20, … that leaves no more than a dozen rows.
int RoundStride(int points) {
  for (int power = 1;; power *= 10) {
    for (const int digit : {1, 2, 5}) {
      if (points / (digit * power) <= 12) return digit * power;
    }
  }
}

std::vector<TextTable::Column> Columns(const v1::CrossValidation* cross_validation) {
  std::vector<TextTable::Column> columns = {{"point"},
                                            {.heading = "lambda", .width = 9},
                                            {"features"},
                                            {"explained"},
                                            {.heading = "gap", .width = 7},
                                            {"steps"},
                                            {.heading = "ms", .width = 7}};
  if (cross_validation != nullptr) {
    const bool area = cross_validation->measure() == v1::MEASURE_AUC;
    columns.push_back({.heading = area ? "cv auc" : "cv error", .width = 9});
  }
  columns.push_back({"", TextTable::kLeft});
  return columns;
}

}  // namespace

PathTable::PathTable(int points, bool compact, const v1::CrossValidation* cross_validation)
    : stride_(compact ? RoundStride(points) : 1),
      cross_validation_(cross_validation),
      table_(Columns(cross_validation)) {}

void PathTable::Add(const v1::PathPoint& point) {
  const int number = point.index() + 1;
  passed_over_ = {absl::StrCat(number), Rounded(point.lambda()),
                  absl::StrCat(point.selected_features()),
                  // Rounding can leave the null model a hair under 0.
                  absl::StrFormat("%.2f%%", std::abs(point.deviance_explained()) < 5e-5
                                                ? 0
                                                : 100 * point.deviance_explained()),
                  absl::StrFormat("%.1e", point.gap()), absl::StrCat(point.iterations()),
                  absl::StrFormat("%.1f", 1000 * point.seconds())};
  std::vector<std::string> remarks;
  if (cross_validation_ != nullptr) {
    const auto& mean = cross_validation_->mean();
    passed_over_.push_back(point.index() < mean.size() ? Rounded(mean[point.index()]) : "");
    if (point.lambda() == cross_validation_->lambda_min()) remarks.emplace_back("min");
    if (point.lambda() == cross_validation_->lambda_one_se()) remarks.emplace_back("1se");
  }
  const bool chosen = !remarks.empty();
  if (!point.converged()) remarks.emplace_back("not converged");
  passed_over_.push_back(absl::StrJoin(remarks, ", "));
  if (number == 1 || number % stride_ == 0 || chosen) Finish();
}

void PathTable::Finish() {
  if (passed_over_.empty()) return;
  table_.AddRow(std::exchange(passed_over_, {}));
  table_.Flush();
}

}  // namespace grouppath::cli
