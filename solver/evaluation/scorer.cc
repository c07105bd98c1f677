#include "solver/evaluation/scorer.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "solver/problem/messages.h"

namespace grouppath::solver {

Scorer::Scorer(const Dataset& data, const LossFamily& family, Measure measure,
               std::span<const double> times, std::span<const double> pooled)
    : y_(data.y), family_(family), measure_(measure) {
  const Sample sample(data, family);
  if (measure == Measure::kBalancedError) BalanceClasses(sample, pooled);
  for (const int row : sample.rows) {
    double weight = sample.weights[row] * (times.empty() ? 1 : times[row]);
    if (weight == 0) continue;
    if (!class_weights_.empty()) weight *= BalancedCount(row) / family.Multiplicity(y_, row);
    rows_.push_back(row);
    weights_.push_back(weight);
    weight_ += weight;
  }
}

// The classes are balanced over all folds' test rows, and not in each. The folds' errors then pool
// to the balanced error of all held-out predictions, even if each fold is a single row.
void Scorer::BalanceClasses(const Sample& sample, std::span<const double> pooled) {
  class_weights_.resize(y_.columns);
  for (const int row : sample.rows) {
    const double weight =
        (pooled.empty() ? 1 : pooled[row]) * sample.weights[row] / family_.Multiplicity(y_, row);
    for (int m = 0; m < y_.columns; ++m) class_weights_[m] += weight * y_(row, m);
  }
  const auto present = static_cast<double>(y_.columns - std::ranges::count(class_weights_, 0.0));
  for (double& weight : class_weights_) weight = weight > 0 ? 1 / (present * weight) : 0;
}

double Scorer::BalancedCount(int row, int left_out) const {
  double count = 0;
  for (int m = 0; m < y_.columns; ++m) count += m == left_out ? 0 : class_weights_[m] * y_(row, m);
  return count;
}

double Scorer::RowError(int row, std::span<double> link) const {
  if (measure_ != Measure::kBalancedError) return family_.RowError(measure_, y_, row, link);
  const auto predicted = static_cast<int>(std::ranges::max_element(link) - link.begin());
  return BalancedCount(row, predicted) / BalancedCount(row);
}

Scorer::Error Scorer::Score(std::span<double> link) const {
  if (measure_ == Measure::kAuc) return OneMinusAuc(link);
  const std::size_t width = y_.columns;
  std::vector<double> errors(rows_.size());
  Error error;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    errors[i] = RowError(rows_[i], link.subspan(i * width, width));
    error.mean += weights_[i] * errors[i];
  }
  error.mean /= weight_;
  for (std::size_t i = 0; i < rows_.size(); ++i)
    error.variance += weights_[i] * (errors[i] - error.mean) * (errors[i] - error.mean);
  error.variance /= weight_;
  return error;
}

// A class's area is the chance that one of its observations gets a higher probability than one of
// the others does, with a tie counted as half (Mann and Whitney).
Scorer::Error Scorer::OneMinusAuc(std::span<double> link) const {
  const std::size_t width = y_.columns;
  const std::size_t size = rows_.size();
  std::vector<double> totals(size);
  for (std::size_t i = 0; i < size; ++i) {
    family_.InvertLink(link.subspan(i * width, width));
    totals[i] = family_.Multiplicity(y_, rows_[i]);
  }
  std::vector<std::size_t> order(size);
  Error sum;
  int classes = 0;
  for (int m = 0; m < y_.columns; ++m) {
    const auto probability = [&](std::size_t i) { return link[(i * width) + m]; };
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, probability);
    double inside = 0;
    double outside = 0;
    double area = 0;
    for (std::size_t first = 0, k = 0; first < size; first = k) {
      double tied_inside = 0;
      double tied_outside = 0;
      for (; k == first || (k < size && probability(order[k]) == probability(order[first])); ++k) {
        const double share = y_(rows_[order[k]], m) / totals[order[k]];
        tied_inside += weights_[order[k]] * share;
        tied_outside += weights_[order[k]] * (1 - share);
      }
      area += tied_inside * (outside + (tied_outside / 2));
      inside += tied_inside;
      outside += tied_outside;
    }
    if (inside == 0 || outside == 0) continue;
    area = std::min(1.0, area / inside / outside);
    ++classes;
    sum.mean += 1 - area;
    // A row has no error of its own. The area's variance is at most A (1 − A) over the number of
    // rows on the smaller side (Birnbaum and Klose, 1957), and this is that for one row.
    sum.variance += area * (1 - area) * weight_ / std::min(inside, outside);
  }
  if (classes == 0) return {.mean = std::numeric_limits<double>::quiet_NaN()};
  return {sum.mean / classes, sum.variance / classes};
}

absl::StatusOr<double> MeanError(Family family, Measure measure, const Dataset& data,
                                 std::span<const double> link) {
  const LossFamily& rules = FamilyOf(family);
  absl::Status status = rules.ValidateMeasure(measure);
  if (status.ok()) status = rules.ValidateResponses(data);
  if (status.ok() && link.size() != data.y.values.size()) {
    status = Violation("the link's size", static_cast<double>(link.size()), "be that of y");
  }
  if (!status.ok()) return status;
  const Scorer scorer(data, rules, measure);
  const std::size_t width = data.y.columns;
  std::vector<double> scored;
  scored.reserve(scorer.rows().size() * width);
  for (const int row : scorer.rows())
    std::ranges::copy(link.subspan(row * width, width), std::back_inserter(scored));
  return scorer.Score(scored).mean;
}

}  // namespace grouppath::solver
