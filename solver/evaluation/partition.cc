#include "solver/evaluation/partition.h"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <random>
#include <unordered_map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {

Partitioner::Partitioner(const Dataset& data, const LossFamily& family,
                         std::span<const std::int32_t> groups)
    : sample_(data, family), strata_(data.y.rows), units_(sample_.size()) {
  for (const int row : sample_.rows) strata_[row] = family.Stratum(data.y, row);
  if (groups.empty()) return;
  const std::vector<std::int32_t> distinct = DistinctLabels(groups, sample_);
  units_ = static_cast<int>(distinct.size());
  group_of_ = NumberLabels(groups, distinct, -1);
}

std::vector<std::int32_t> Partitioner::Draw(int parts, std::uint64_t seed, int draw) const {
  std::vector<int> units = sample_.rows;
  if (!group_of_.empty()) {
    units.resize(units_);
    std::iota(units.begin(), units.end(), 0);
  }
  // The engine's output is fixed by the standard, and std::shuffle's use of it is not. The API's
  // seeds have 32 bits, so no draw of one seed repeats a draw of another.
  std::mt19937_64 engine(seed + (static_cast<std::uint64_t>(draw) << 32));
  for (std::size_t left = units.size(); left > 1; --left)
    std::swap(units[left - 1], units[engine() % left]);
  return group_of_.empty() ? DealRows(std::move(units), parts)
                           : DealGroups(std::move(units), parts);
}

// In turn, stratum by stratum.
std::vector<std::int32_t> Partitioner::DealRows(std::vector<int> rows, int parts) const {
  std::vector<std::int32_t> part_of(strata_.size());
  std::ranges::stable_sort(rows, {}, [&](int row) { return strata_[row]; });
  for (int k = 0; k < sample_.size(); ++k) part_of[rows[k]] = k % parts;
  return part_of;
}

// Each group goes where it adds least to the sum, over parts and strata, of the squared share of
// the stratum that the part has. That sum is least when all shares are equal.
std::vector<std::int32_t> Partitioner::DealGroups(std::vector<int> order, int parts) const {
  // A group looks at so many parts at most, which keeps thousands of parts quick.
  constexpr int kMostTried = 32;
  // A group over this share of a part could upset the balance if it came late. The others keep
  // their random order, or else groups of distinct sizes would be dealt the same way in every draw.
  constexpr double kLarge = 0.5;

  const std::int64_t strata = std::ranges::max(strata_) + 1;
  std::vector<double> totals(strata);
  for (const int row : sample_.rows) ++totals[strata_[row]];
  std::vector<int> sizes(units_);
  std::vector<std::map<int, double>> shares(units_);
  for (const int row : sample_.rows) {
    ++sizes[group_of_[row]];
    shares[group_of_[row]][strata_[row]] += 1 / totals[strata_[row]];
  }
  std::ranges::stable_partition(
      order, [&](int group) { return sizes[group] > kLarge * sample_.size() / parts; });

  std::unordered_map<std::int64_t, double> held;
  std::vector<int> part_sizes(parts);
  std::vector<std::int32_t> part_of_group(units_);
  for (int k = 0; k < units_; ++k) {
    const int group = order[k];
    std::pair<double, int> least = {std::numeric_limits<double>::infinity(), 0};
    // The first groups open a part each.
    for (int t = 0; t < (k < parts ? 1 : std::min(parts, kMostTried)); ++t) {
      const int part = (k + t) % parts;
      std::pair<double, int> cost = {0, part_sizes[part]};
      for (const auto& [stratum, share] : shares[group]) {
        if (const auto found = held.find((part * strata) + stratum); found != held.end())
          cost.first += share * found->second;
      }
      if (cost >= least) continue;
      least = cost;
      part_of_group[group] = part;
    }
    part_sizes[part_of_group[group]] += sizes[group];
    for (const auto& [stratum, share] : shares[group])
      held[(part_of_group[group] * strata) + stratum] += share;
  }

  std::vector<std::int32_t> part_of;
  part_of.reserve(group_of_.size());
  for (const int group : group_of_) part_of.push_back(group < 0 ? 0 : part_of_group[group]);
  return part_of;
}

std::vector<std::int32_t> DistinctLabels(std::span<const std::int32_t> labels,
                                         const Sample& sample) {
  std::vector<std::int32_t> distinct;
  distinct.reserve(sample.rows.size());
  for (const int row : sample.rows) distinct.push_back(labels[row]);
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  return distinct;
}

std::vector<std::int32_t> NumberLabels(std::span<const std::int32_t> labels,
                                       std::span<const std::int32_t> distinct, int absent) {
  std::vector<std::int32_t> numbers;
  numbers.reserve(labels.size());
  for (const std::int32_t label : labels) {
    const auto found = std::ranges::lower_bound(distinct, label);
    const bool present = found != distinct.end() && *found == label;
    numbers.push_back(present ? static_cast<std::int32_t>(found - distinct.begin()) : absent);
  }
  return numbers;
}

absl::Status ValidateRowLabels(const char* name, std::span<const std::int32_t> labels,
                               const Dataset& data) {
  if (labels.empty() || std::ssize(labels) == data.y.rows) return absl::OkStatus();
  return BadCount(name, labels.size(), "values", absl::StrCat("x has ", data.y.rows, " rows"));
}

}  // namespace grouppath::solver
