#include "solver/algorithms/iterate.h"

#include <cmath>

namespace grouppath::solver {

Iterate::Iterate(const Problem& problem, const Penalty& penalty)
    : problem_(problem),
      penalty_(penalty),
      loss_(problem.family.MakeLoss(problem.responses.targets, problem.threads, problem.ranks)),
      offsets_(penalty.groups().size(), -1),
      known_(penalty.groups().size()),
      link_(problem.width(), problem.rows()),
      shift_(problem.has_ones() ? problem.width() : 0) {
  if (problem.has_ones()) Include(0);
}

void Iterate::Include(int group) {
  if (known_[group]) return;
  known_[group] = true;
  const Group& included = penalty_.groups()[group];
  const std::size_t size = static_cast<std::size_t>(included.size) * problem_.width();
  if (offsets_[group] < 0) {
    offsets_[group] = std::ssize(values_);
    values_.resize(values_.size() + size);
    gradient_.resize(values_.size());
  }
  working_set_.push_back({&included, static_cast<std::size_t>(offsets_[group]), size});
}

void Iterate::UpdateLoss() {
  const int width = problem_.width();
  features_.clear();
  rows_.clear();
  penalty_parts_ = {};
  for (const Block& block : working_set_) {
    penalty_parts_.Add(*block.group, values(block));
    for (int j = 0; j < block.group->size; ++j) {
      const std::span<const double> row = values(block).subspan(std::size_t{1} * j * width, width);
      if (IsZero(row)) continue;
      features_.push_back(block.group->first + j);
      rows_.push_back(row.data());
    }
  }
  const int computed = problem_.product_width();
  by_response_.Reserve(computed, static_cast<int>(rows_.size()));
  for (int j = 0; j < by_response_.length; ++j) {
    const double base = problem_.traits.shift_invariant ? rows_[j][computed] : 0;
    for (int m = 0; m < computed; ++m) by_response_[m][j] = rows_[j][m] - base;
  }
  problem_.design->Multiply(features_, by_response_, link_.Lines(0, computed));
  if (problem_.traits.shift_invariant) std::fill_n(link_[computed], link_.length, 0);

  loss_value_ = loss_->Evaluate(link_, shift_);
  for (std::size_t m = 0; m < shift_.size(); ++m) values_[m] += shift_[m];
}

void Iterate::Prune() {
  std::erase_if(working_set_, [&](const Block& block) {
    const bool leaves = block.group->penalized() && IsZero(values(block));
    if (leaves) known_[IndexOf(block)] = false;
    return leaves;
  });
}

void Iterate::Retire(std::span<const Block> blocks) {
  if (blocks.empty()) return;
  has_retired_ = true;
  std::vector<bool> leaves(known_.size());
  for (const Block& block : blocks) leaves[IndexOf(block)] = true;
  std::erase_if(working_set_, [&](const Block& block) { return leaves[IndexOf(block)]; });
}

Screen& Iterate::screen() {
  if (screen_ == nullptr) screen_ = std::make_unique<Screen>(problem_);
  return *screen_;
}

void Iterate::UpdateGradient(double threshold) {
  // With so few features, all their gradients cost less than the screen's passes over the residual.
  const bool unscreened =
      threshold < kInfinity && std::ssize(problem_.squares) <= 2 * problem_.width();
  const std::ptrdiff_t earlier = std::ssize(working_set_);
  if (unscreened) {
    for (int group = 0; group < std::ssize(known_); ++group) Include(group);
  } else if (threshold < kInfinity && working_set_.size() < known_.size()) {
    for (const int group : screen().Find(loss_->residual(), threshold, known_)) Include(group);
  }
  features_.clear();
  for (const Block& block : working_set_) {
    for (int j = 0; j < block.group->size; ++j) features_.push_back(block.group->first + j);
  }
  const int computed = problem_.product_width();
  by_response_.Resize(computed, static_cast<int>(features_.size()));
  problem_.design->Correlate(features_, loss_->residual().Lines(0, computed), by_response_);

  int position = 0;
  for (const Block& block : working_set_) {
    double* row = &gradient_[block.offset];
    for (int j = 0; j < block.group->size; ++j, ++position, row += problem_.width()) {
      double sum = 0;
      for (int m = 0; m < computed; ++m) sum += row[m] = by_response_[m][position];
      if (problem_.traits.shift_invariant) row[computed] = -sum;
    }
  }
  if (!unscreened) return;
  // This leaves as much room for rounding as the screen does. In either family the residual's norm
  // is at most √(2 × loss).
  const double margin = 1e-4 * std::sqrt(2 * std::abs(loss_value_));
  const auto stays_out = std::ranges::remove_if(
      working_set_.begin() + earlier, working_set_.end(), [&](const Block& block) {
        const Group& group = *block.group;
        if (!group.penalized()) return false;
        const double room = group.ScoreError(margin);
        const bool far =
            penalty_.Score(group, gradient(block), Closed::kNone, 0) + room < threshold;
        if (far) known_[IndexOf(block)] = false;
        return far;
      });
  working_set_.erase(stays_out.begin(), stays_out.end());
}

double Iterate::LargestScore() {
  const auto largest_in_working_set = [&](double threshold) {
    UpdateGradient(threshold);
    double largest = 0;
    for (const Block& block : working_set_) {
      if (!block.group->penalized()) continue;
      largest = penalty_.Score(*block.group, gradient(block), Closed::kNone, largest);
    }
    return largest;
  };
  const int strongest = screen().Strongest(loss_->residual(), known_);
  if (strongest >= 0) Include(strongest);
  return largest_in_working_set(largest_in_working_set(kInfinity));
}

FeatureRows Iterate::ToRows() const {
  FeatureRows rows;
  rows.features.reserve(working_set_.size());
  rows.values.reserve(working_set_.size() * problem_.width());
  for (const Block& block : working_set_) {
    for (int j = 0; j < block.group->size; ++j) rows.features.push_back(block.group->first + j);
    rows.values.insert(rows.values.end(), values(block).begin(), values(block).end());
  }
  return rows;
}

void Iterate::Assign(const FeatureRows& rows, bool keep_unpenalized) {
  std::erase_if(working_set_, [&](const Block& block) {
    if (IsIntercept(block) || (keep_unpenalized && !block.group->penalized())) return false;
    std::ranges::fill(values(block), 0);
    return true;
  });
  has_retired_ = false;
  known_.assign(known_.size(), false);
  for (const Block& block : working_set_) known_[IndexOf(block)] = true;
  const std::span<const Group> groups = penalty_.groups();
  const std::size_t width = problem_.width();
  for (std::size_t k = 0; k < rows.features.size(); ++k) {
    const auto group = std::ranges::upper_bound(groups, rows.features[k], {}, &Group::first) - 1;
    const int index = static_cast<int>(group - groups.begin());
    Include(index);
    const std::size_t first = (rows.features[k] - group->first) * width;
    for (std::size_t m = 0; m < width; ++m) {
      values_[offsets_[index] + first + m] =
          penalty_.Clip(*group, first + m, rows.values[(k * width) + m]);
    }
  }
}

}  // namespace grouppath::solver
