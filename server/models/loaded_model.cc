#include "server/models/loaded_model.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "server/convert/enums.h"
#include "server/convert/points.h"
#include "server/runtime/status_macros.h"

namespace grouppath::server {

LoadedModel::LoadedModel(v1::Model header, std::vector<solver::PathPoint> path)
    : header_(std::move(header)), path_(std::move(path)) {
  summary_.points = path_.size();
  summary_.stop_reason = FromApi<solver::StopReason>(header_.stop_reason());
  summary_.lambda_max = header_.lambda_max();
  summary_.null_model = GetCoefficients(header_.null_model());
  features_.reserve(header_.feature_names_size());
  for (const std::string& name : header_.feature_names()) features_.emplace(name, features_.size());
  bytes_ = header_.SpaceUsedLong() + (features_.capacity() * sizeof(NameIndex::value_type));
  for (const solver::PathPoint& point : path_) bytes_ += BytesOf(point);
}

solver::Family LoadedModel::Family() const { return FromApi<solver::Family>(header_.family()); }

absl::StatusOr<v1::PathPosition> LoadedModel::Resolve(v1::PathPosition at) const {
  at.DiscardUnknownFields();
  double gamma = 1;
  if (at.has_lambda()) {
    if (at.rule() != v1::LAMBDA_RULE_UNSPECIFIED) {
      return absl::InvalidArgumentError("at has both a lambda and a rule, but may have only one");
    }
  } else {
    const bool validated = header_.has_cross_validation();
    if (at.rule() == v1::LAMBDA_RULE_UNSPECIFIED) {
      at.set_rule(validated ? v1::LAMBDA_RULE_ONE_SE : v1::LAMBDA_RULE_LAST);
    }
    RETURN_IF_ERROR(CheckEnum("rule", at.rule()));
    const v1::CrossValidation& chosen = header_.cross_validation();
    const bool least = at.rule() == v1::LAMBDA_RULE_MIN;
    if (at.rule() == v1::LAMBDA_RULE_LAST) {
      at.set_lambda(path_.back().lambda);
    } else if (validated) {
      at.set_lambda(least ? chosen.lambda_min() : chosen.lambda_one_se());
      gamma = least ? chosen.gamma_min() : chosen.gamma_one_se();
    } else {
      return absl::FailedPreconditionError(absl::StrCat(
          "lambda ", least ? "min" : "1se", " needs cross-validation, but this model had none"));
    }
  }
  if (!at.has_gamma()) at.set_gamma(gamma);
  return at;
}

absl::StatusOr<std::shared_ptr<const Position>> LoadedModel::At(
    const v1::PathPosition& asked) const {
  ASSIGN_OR_RETURN(v1::PathPosition at, Resolve(asked));
  {
    const MonitorLock lock(monitor_);
    if (latest_ != nullptr && latest_->at.lambda() == at.lambda() &&
        latest_->at.gamma() == at.gamma() && latest_->at.rule() == at.rule()) {
      return latest_;
    }
  }
  ASSIGN_OR_RETURN(solver::Coefficients coefficients,
                   solver::CoefficientsAt(path_, summary_, at.lambda(), at.gamma()));
  auto position = std::make_shared<const Position>(std::move(at), std::move(coefficients));
  const MonitorLock lock(monitor_);
  return latest_ = std::move(position);
}

absl::Status LoadedModel::CheckOffset(bool given) const {
  if (given == header_.has_offset()) return absl::OkStatus();
  return absl::InvalidArgumentError(given ? "offset is given, but the model was fitted without one"
                                          : "offset is missing, but the model was fitted with one");
}

std::int64_t BytesOf(const solver::PathPoint& point) {
  std::int64_t bytes = sizeof point;
  for (const solver::Coefficients* part : {&point.coefficients, &point.relaxed}) {
    bytes += (8 * (part->intercept.size() + part->values.size())) + (4 * part->support.size());
  }
  return bytes;
}

}  // namespace grouppath::server
