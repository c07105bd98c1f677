#include "grouppath/model_at.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace grouppath::client {
namespace {

// The points that make up a position, each with its share.
using Shares = std::vector<std::pair<const v1::PathPoint*, double>>;

absl::StatusOr<v1::PathPosition> FillIn(const v1::Model& model, v1::PathPosition at) {
  const v1::CrossValidation& choice = model.cross_validation();
  double gamma = 1;
  if (at.has_lambda()) {
    if (at.rule() != v1::LAMBDA_RULE_UNSPECIFIED) {
      return absl::InvalidArgumentError("give lambda or a rule, not both");
    }
  } else if (at.rule() == v1::LAMBDA_RULE_LAST ||
             (at.rule() == v1::LAMBDA_RULE_UNSPECIFIED && !model.has_cross_validation())) {
    at.set_rule(v1::LAMBDA_RULE_LAST);
    at.set_lambda(model.points().rbegin()->lambda());
  } else if (!model.has_cross_validation()) {
    return absl::InvalidArgumentError("the model was not cross-validated, so it has no min or 1se");
  } else if (at.rule() == v1::LAMBDA_RULE_MIN) {
    at.set_lambda(choice.lambda_min());
    gamma = choice.gamma_min();
  } else {
    at.set_rule(v1::LAMBDA_RULE_ONE_SE);
    at.set_lambda(choice.lambda_one_se());
    gamma = choice.gamma_one_se();
  }
  if (!at.has_gamma()) at.set_gamma(gamma);
  if (!(at.gamma() >= 0 && at.gamma() <= 1)) {
    return absl::InvalidArgumentError(
        absl::StrCat("gamma is ", at.gamma(), ", but must be between 0 and 1"));
  }
  return at;
}

absl::StatusOr<Shares> Neighbours(const v1::Model& model, double lambda) {
  const auto& path = model.points();
  const auto below = std::ranges::find_if(
      path, [&](const v1::PathPoint& point) { return point.lambda() <= lambda; });
  if (below != path.end() && below->lambda() == lambda) return Shares{{&*below, 1}};
  if (below == path.begin() && lambda >= model.lambda_max()) {
    return Shares{{&model.null_model(), 1}};
  }
  if (below == path.begin() || below == path.end()) {
    return absl::InvalidArgumentError(
        absl::StrFormat("lambda is %g, but the path runs from %.17g down to %.17g", lambda,
                        path.begin()->lambda(), path.rbegin()->lambda()));
  }
  const v1::PathPoint& above = *(below - 1);
  const double share = (lambda - below->lambda()) / (above.lambda() - below->lambda());
  return Shares{{&above, share}, {&*below, 1 - share}};
}

const char* WhyNoRefit(v1::Relaxation relaxation) {
  switch (relaxation) {
    case v1::RELAXATION_TOO_MANY_FEATURES:
      return "it has more than n − 3 features";
    case v1::RELAXATION_SEPARABLE:
      return "its features separate the classes";
    case v1::RELAXATION_NOT_CONVERGED:
      return "the refit did not converge";
    default:
      return "the fit was not relaxed";
  }
}

// A weighted sum of solutions.
class Blend {
 public:
  explicit Blend(const v1::Model& model)
      : model_(model), intercept_(model.response_names().size()) {}

  absl::Status Add(double weight, std::span<const double> intercept,
                   std::span<const int32_t> support, std::span<const double> coefficients) {
    if (weight == 0) return absl::OkStatus();
    const size_t responses = intercept_.size();
    const auto exists = [&](int feature) {
      return feature >= 0 && feature < model_.feature_names_size();
    };
    if (intercept.size() != responses || coefficients.size() != support.size() * responses ||
        !std::ranges::all_of(support, exists)) {
      return absl::InvalidArgumentError("the model's coefficients do not match its names");
    }
    AddRow(weight, intercept, intercept_);
    for (size_t row = 0; row < support.size(); ++row) {
      AddRow(weight, coefficients.subspan(row * responses, responses), rows_[support[row]]);
    }
    return absl::OkStatus();
  }

  ModelAtPosition Finish(v1::PathPosition at) && {
    ModelAtPosition result{.at = std::move(at), .intercept = std::move(intercept_)};
    for (auto& [feature, row] : rows_) {
      double norm = 0;
      for (const double coefficient : row) norm = std::hypot(norm, coefficient);
      const double scale =
          feature < model_.feature_scales_size() ? model_.feature_scales(feature) : 1;
      result.selected.push_back(
          {.feature = feature, .coefficients = std::move(row), .strength = norm * scale});
    }
    return result;
  }

 private:
  static void AddRow(double weight, std::span<const double> row, std::vector<double>& sum) {
    sum.resize(row.size());
    for (size_t m = 0; m < row.size(); ++m) sum[m] += weight * row[m];
  }

  const v1::Model& model_;
  std::vector<double> intercept_;
  std::map<int, std::vector<double>> rows_;
};

template <typename T>
std::span<const T> Span(const google::protobuf::RepeatedField<T>& field) {
  return {field.data(), static_cast<size_t>(field.size())};
}

}  // namespace

absl::StatusOr<ModelAtPosition> ModelAt(const v1::Model& model, const v1::PathPosition& at) {
  if (model.points().empty()) return absl::InvalidArgumentError("the model has no points");
  const absl::StatusOr<v1::PathPosition> position = FillIn(model, at);
  if (!position.ok()) return position.status();
  const absl::StatusOr<Shares> shares = Neighbours(model, position->lambda());
  if (!shares.ok()) return shares.status();

  Blend blend(model);
  for (const auto& [point, share] : *shares) {
    // The null model has no penalised part to relax.
    const double gamma = point == &model.null_model() ? 1 : position->gamma();
    if (gamma < 1 && point->relaxation() != v1::RELAXATION_FITTED) {
      return absl::InvalidArgumentError(
          absl::StrCat("gamma is ", gamma, ", but the point at lambda ", point->lambda(),
                       " has no unpenalised refit: ", WhyNoRefit(point->relaxation())));
    }
    absl::Status status = blend.Add(share * gamma, Span(point->intercept()), Span(point->support()),
                                    Span(point->coefficients()));
    status.Update(blend.Add(share * (1 - gamma), Span(point->relaxed_intercept()),
                            Span(point->support()), Span(point->relaxed_coefficients())));
    if (!status.ok()) return status;
  }
  return std::move(blend).Finish(*position);
}

}  // namespace grouppath::client
