#include "model/points.h"

#include <span>

#include "absl/strings/str_cat.h"
#include "model/common/limits.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/enums.h"

namespace grouppath::model {
namespace {

template <typename T>
void Add(std::span<const T> from, google::protobuf::RepeatedField<T>* to) {
  to->Add(from.data(), from.data() + from.size());
}

template <typename T>
void Append(const google::protobuf::RepeatedField<T>& from, std::vector<T>& to) {
  to.insert(to.end(), from.data(), from.data() + from.size());
}

}  // namespace

v1::PathPoint ToMessage(const solver::PathPoint& point) {
  v1::PathPoint message;
  message.set_index(point.index);
  message.set_lambda(point.lambda);
  message.set_gap(point.gap);
  message.set_converged(point.converged);
  message.set_certificate(ToApi<v1::Certificate>(point.certificate));
  message.set_objective(point.objective);
  message.set_deviance_explained(point.deviance_explained);
  message.set_iterations(point.iterations);
  message.set_seconds(point.seconds);
  message.set_relaxation(ToApi<v1::Relaxation>(point.relaxation));
  SetCoefficients(point.coefficients, message);
  Add<double>(point.relaxed.intercept, message.mutable_relaxed_intercept());
  Add<double>(point.relaxed.values, message.mutable_relaxed_coefficients());
  return message;
}

void AppendPiece(const v1::PathPoint& piece, std::vector<solver::PathPoint>& path) {
  if (path.empty() || !piece.intercept().empty()) {
    path.push_back({.index = static_cast<int>(path.size()),
                    .lambda = piece.lambda(),
                    .gap = piece.gap(),
                    .certificate = FromApi<solver::Certificate>(piece.certificate()),
                    .converged = piece.converged(),
                    .objective = piece.objective(),
                    .deviance_explained = piece.deviance_explained(),
                    .iterations = piece.iterations(),
                    .seconds = piece.seconds(),
                    .relaxation = FromApi<solver::Relaxation>(piece.relaxation())});
  }
  solver::PathPoint& point = path.back();
  Append(piece.intercept(), point.coefficients.intercept);
  Append(piece.support(), point.coefficients.support);
  Append(piece.coefficients(), point.coefficients.values);
  Append(piece.relaxed_intercept(), point.relaxed.intercept);
  Append(piece.relaxed_coefficients(), point.relaxed.values);
  if (point.relaxation == solver::Relaxation::kFitted)
    Append(piece.support(), point.relaxed.support);
}

solver::PathPoint FromMessage(const v1::PathPoint& message) {
  std::vector<solver::PathPoint> alone;
  AppendPiece(message, alone);
  alone.front().index = message.index();
  return std::move(alone.front());
}

absl::Status AppendPoints(const v1::Model& part, std::vector<solver::PathPoint>& path) {
  for (const v1::PathPoint& piece : part.points()) {
    RETURN_IF_ERROR(CheckEnum("a point's certificate", piece.certificate()));
    RETURN_IF_ERROR(CheckEnum("a point's relaxation", piece.relaxation()));
    if (piece.intercept().empty() && (path.empty() || piece.index() != path.back().index)) {
      return absl::InvalidArgumentError(
          absl::StrCat("the model's points[", path.size(), "] has no intercept, but needs one"));
    }
    AppendPiece(piece, path);
    RETURN_IF_ERROR(CheckCount("the model", path.size(), "points", kMaxLambdas));
  }
  return absl::OkStatus();
}

solver::PathPoint Outline(const solver::PathPoint& point) {
  return {.index = point.index,
          .lambda = point.lambda,
          .gap = point.gap,
          .converged = point.converged,
          .deviance_explained = point.deviance_explained,
          .iterations = point.iterations,
          .seconds = point.seconds,
          .relaxation = point.relaxation};
}

void OmitCoefficients(v1::PathPoint& point) {
  point.clear_support();
  point.clear_coefficients();
  point.clear_relaxed_coefficients();
}

void SetCoefficients(const solver::Coefficients& coefficients, v1::PathPoint& point) {
  point.set_selected_features(coefficients.support.size());
  Add<double>(coefficients.intercept, point.mutable_intercept());
  Add<std::int32_t>(coefficients.support, point.mutable_support());
  Add<double>(coefficients.values, point.mutable_coefficients());
}

solver::Coefficients GetCoefficients(const v1::PathPoint& point) {
  solver::Coefficients coefficients;
  Append(point.intercept(), coefficients.intercept);
  Append(point.support(), coefficients.support);
  Append(point.coefficients(), coefficients.values);
  return coefficients;
}

}  // namespace grouppath::model
