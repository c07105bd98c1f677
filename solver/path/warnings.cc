#include "solver/path/warnings.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

const char* WhyNothingEnters(const Problem& problem, const Continuation& path) {
  if (path.perfect_null()) return "the response is constant, so the model is the intercept alone";
  const bool penalized = std::ranges::any_of(problem.penalty.groups(), &Group::penalized);
  if (!penalized &&
      std::ranges::all_of(problem.moments, [](const Moments& x) { return x.deviation == 0; }) &&
      problem.intercept) {
    return "every feature is constant, so the model is the intercept alone";
  }
  if (!penalized)
    return "every feature is constant, excluded or unpenalised, so lambda has no effect";
  return "no penalised feature is correlated with what the intercept and the unpenalised "
         "features leave, so none enters at any lambda";
}

// The feature whose mean adds most to an intercept, if that mean dwarfs its deviation. Else −1.
int FurthestOffCentre(const Problem& problem, const Coefficients& model) {
  constexpr double kDwarfs = 1e3;
  int furthest = -1;
  double largest = 0;
  for (std::size_t e = 0; e < model.values.size(); ++e) {
    const int feature = model.support[e / model.intercept.size()];
    const auto [origin, shift, deviation] = problem.moments[feature];
    const double term = std::abs(model.values[e] * (origin + shift));
    if (term <= largest || std::abs(origin + shift) < kDwarfs * deviation) continue;
    largest = term;
    furthest = feature;
  }
  return furthest;
}

}  // namespace

void WarnOfStart(const Problem& problem, const Continuation& path,
                 std::vector<std::string>& warnings) {
  warnings.insert(warnings.end(), problem.responses.warnings.begin(),
                  problem.responses.warnings.end());
  warnings.insert(warnings.end(), problem.warnings.begin(), problem.warnings.end());
  if (path.separable_null()) {
    warnings.emplace_back(
        "the unpenalised features separate the classes, wholly or in part, so no optimum exists "
        "and the size of their coefficients means nothing; give them a small penalty factor");
  }
  if (path.start().score == 0) warnings.emplace_back(WhyNothingEnters(problem, path));
}

void Shortfalls::Add(const Problem& problem, const PathPoint& point, double allowed_error) {
  if (!point.converged) {
    if (unconverged_++ == 0) first_unconverged_ = point.lambda;
    worst_gap_ = std::max(worst_gap_, point.gap);
    most_iterations_ = std::max(most_iterations_, point.iterations);
    // An earlier point of a resumed path comes without its coefficients.
    if (!point.coefficients.intercept.empty() &&
        problem.RoundingError(point.coefficients, 0) > allowed_error / 2) {
      rounded_ = true;
      off_centre_ = FurthestOffCentre(problem, point.coefficients);
    }
  }
  if (point.relaxation == Relaxation::kSeparable) ++separable_;
  if (point.relaxation == Relaxation::kTooManyFeatures) ++too_large_;
  if (point.relaxation == Relaxation::kNotConverged) ++unconverged_refits_;
}

void Shortfalls::Report(const Dataset& data, const PathOptions& options,
                        PathSummary& summary) const {
  const auto share = [&](int count) {
    return absl::StrCat(count, " of ", summary.points, " points");
  };
  if (unconverged_ > 0) {
    std::string advice = "It stopped improving, so raise the tolerance or lambda";
    if (most_iterations_ >= options.max_iterations) {
      advice = absl::StrCat("Raise max_iterations (", options.max_iterations, ") or the tolerance");
    } else if (off_centre_ >= 0) {
      advice = absl::StrCat(
          "The mean of feature ", FeatureName(data, off_centre_),
          " is so large that doubles cannot hold the model exactly enough, so centre that column");
    } else if (rounded_) {
      advice =
          "Doubles cannot hold the model exactly enough, so centre the responses, remove features "
          "that nearly copy others, or raise the tolerance";
    }
    summary.warnings.push_back(
        absl::StrCat(share(unconverged_), " did not converge to the tolerance ", options.tolerance,
                     ", the first at lambda ", first_unconverged_, "; the worst gap is ",
                     worst_gap_, ". ", advice));
  }
  const auto no_refit = [&](int count, const char* reason) {
    if (count == 0) return;
    summary.warnings.push_back(absl::StrCat(share(count), " have no relaxed fit: ", reason));
  };
  no_refit(separable_, "their features make the classes separable, so none exists");
  no_refit(too_large_, "they have more than n - 3 features");
  no_refit(unconverged_refits_, "it did not converge");
}

}  // namespace grouppath::solver
