// The penalty seam: one type for the group lasso, the sparse group lasso, the elastic net and
// limits.

#ifndef SOLVER_PROBLEM_PENALTY_H_
#define SOLVER_PROBLEM_PENALTY_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

namespace grouppath::solver {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// λ split between the two parts of the elastic net: λα and λ(1 − α).
struct Lambdas {
  double lasso = 0;
  double ridge = 0;

  bool operator==(const Lambdas&) const = default;
  bool none() const { return lasso == 0 && ridge == 0; }
};

// Consecutive columns of Z, whose coefficients b are penalised by
//
//   h(b) = lasso · (norm_weight ‖b‖₂ + entry_weight ‖b‖₁) + ridge · ridge_weight ‖b‖₂² / 2
//
// and kept within their limits.
struct Group {
  int first = 0;
  int size = 1;
  double norm_weight = 0;
  double entry_weight = 0;
  double ridge_weight = 0;

  bool penalized() const { return norm_weight > 0 || entry_weight > 0; }
  // The most that a penalised group's score can be off, if each feature's gradient is off by
  // `error`.
  double ScoreError(double error) const {
    return error * (size == 1 ? 1 : std::sqrt(size)) / (norm_weight + entry_weight);
  }
};

// A sum of penalties, before they are multiplied by λ.
struct PenaltyParts {
  void Add(const Group& group, std::span<const double> b) {
    double squares = 0;
    double magnitudes = 0;
    for (const double value : b) {
      squares += value * value;
      magnitudes += std::abs(value);
    }
    lasso += (group.norm_weight * std::sqrt(squares)) + (group.entry_weight * magnitudes);
    ridge += group.ridge_weight * squares / 2;
  }

  double At(Lambdas lambdas) const { return (lambdas.lasso * lasso) + (lambdas.ridge * ridge); }

  double lasso = 0;
  double ridge = 0;
};

// Which limits count as closing a direction, when asking whether a gradient can be balanced.
enum class Closed : std::uint8_t {
  kNone,
  kAtZero,    // Limits of exactly 0: these decide whether a group stays at zero.
  kAnywhere,  // All finite limits: these decide whether the conjugate is finite.
};

// Spans hold one group's values, feature by feature, with a value for each response.
class Penalty {
 public:
  Penalty() = default;
  // The limit on an entry is its feature's, times its response's factor. Both may be empty.
  Penalty(std::vector<Group> groups, std::vector<double> lower, std::vector<double> upper,
          std::vector<double> response_factors);

  // Every feature alone and unpenalised, with the same limits.
  Penalty Relaxed() const;

  // In a relaxed penalty, gives limits of 0 to the entries that are marked for each column, in
  // place of those marked before.
  void Hold(std::unordered_map<int, std::vector<bool>> held) { held_ = std::move(held); }

  std::span<const Group> groups() const { return groups_; }
  bool has_limits() const { return !lower_.empty() || !held_.empty(); }
  // Whether single entries of a nonzero group can rest at zero.
  bool entrywise() const { return entrywise_; }
  // Whether any group has a Euclidean norm in its penalty.
  bool grouped() const { return grouped_; }
  bool limited(const Group& group) const;

  double Lower(const Group& group, std::size_t entry) const {
    return has_limits() ? Limit(lower_, group, entry, -kInfinity) : -kInfinity;
  }
  double Upper(const Group& group, std::size_t entry) const {
    return has_limits() ? Limit(upper_, group, entry, kInfinity) : kInfinity;
  }
  double Clip(const Group& group, std::size_t entry, double value) const {
    return std::clamp(value, Lower(group, entry), Upper(group, entry));
  }

  // The magnitude of the limit that `direction` heads for.
  double LimitTowards(const Group& group, std::size_t entry, double direction) const {
    return direction > 0 ? Upper(group, entry) : -Lower(group, entry);
  }

  // Soft-thresholds s · pull into b, with 0 where a limit of 0 is in the way. Returns ‖b‖₂.
  double Threshold(const Group& group, Lambdas lambdas, double s, std::span<const double> pull,
                   std::span<double> b) const;

  // Sets b to the minimiser of curvature ‖b‖² / 2 − pull · b + h(b), which is the paper's block
  // update. The curvature is positive. Returns whether b is nonzero.
  bool Minimize(const Group& group, Lambdas lambdas, double curvature, std::span<const double> pull,
                std::span<double> b) const;

  // The least λα, of at least `floor`, that balances `gradient` in the open directions
  // of a penalised group.
  double Score(const Group& group, std::span<const double> gradient, Closed closed,
               double floor) const;

  // h*(s · gradient). Without a ridge term, the caller has made s small enough for it to be finite.
  double Conjugate(const Group& group, Lambdas lambdas, double s,
                   std::span<const double> gradient) const;

 private:
  double Limit(const std::vector<double>& limits, const Group& group, std::size_t entry,
               double none) const {
    if (const auto held = held_.find(group.first); held != held_.end() && held->second[entry])
      return 0;
    if (limits.empty()) return none;
    const std::size_t responses = response_factors_.size();
    return limits[group.first + (entry / responses)] * response_factors_[entry % responses];
  }

  // The θ for which θ · b, clipped to the limits, is the minimiser; b comes from Threshold.
  double ClippedScale(const Group& group, double norm_weight, double curvature,
                      std::span<const double> b) const;

  std::vector<Group> groups_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  std::vector<double> response_factors_;
  std::unordered_map<int, std::vector<bool>> held_;
  bool entrywise_ = false;
  bool grouped_ = false;
  mutable std::vector<double> scratch_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_PENALTY_H_
