#include "server/convert/points.h"

#include <algorithm>
#include <span>

#include "server/convert/enums.h"
#include "server/limits.h"
#include "server/runtime/status_macros.h"

namespace grouppath::server {
namespace {

template <typename T>
void Add(std::span<const T> from, google::protobuf::RepeatedField<T>* to) {
  to->Add(from.data(), from.data() + from.size());
}

template <typename T>
void Append(const google::protobuf::RepeatedField<T>& from, std::vector<T>& to) {
  to.insert(to.end(), from.data(), from.data() + from.size());
}

v1::PathPoint FirstPiece(const solver::PathPoint& point) {
  v1::PathPoint piece;
  piece.set_lambda(point.lambda);
  piece.set_gap(point.gap);
  piece.set_converged(point.converged);
  piece.set_certificate(ToApi<v1::Certificate>(point.certificate));
  piece.set_objective(point.objective);
  piece.set_deviance_explained(point.deviance_explained);
  piece.set_selected_features(point.coefficients.support.size());
  piece.set_iterations(point.iterations);
  piece.set_seconds(point.seconds);
  piece.set_relaxation(ToApi<v1::Relaxation>(point.relaxation));
  Add<double>(point.coefficients.intercept, piece.mutable_intercept());
  Add<double>(point.relaxed.intercept, piece.mutable_relaxed_intercept());
  return piece;
}

}  // namespace

std::vector<Part> EncodePoint(const solver::PathPoint& point) {
  const std::span support = point.coefficients.support;
  const std::size_t responses = point.coefficients.intercept.size();
  const bool relaxed = !point.relaxed.values.empty();
  const std::size_t per_piece = kPartBytes / (((relaxed ? 16 : 8) * responses) + 5);

  std::vector<Part> parts;
  v1::PathPoint piece = FirstPiece(point);
  std::size_t first = 0;
  do {
    const std::size_t count = std::min(per_piece, support.size() - first);
    const auto rows = [&](std::span<const double> values) {
      return values.subspan(first * responses, count * responses);
    };
    piece.set_index(point.index);
    Add(support.subspan(first, count), piece.mutable_support());
    Add(rows(point.coefficients.values), piece.mutable_coefficients());
    if (relaxed) Add(rows(point.relaxed.values), piece.mutable_relaxed_coefficients());
    parts.emplace_back(point.index, parts.size(), piece.SerializeAsString());
    piece.Clear();
    first += count;
  } while (first < support.size());
  return parts;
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

absl::StatusOr<std::vector<solver::PathPoint>> ReadPath(Database& database, const std::string& id,
                                                        bool outlines) {
  std::vector<solver::PathPoint> path;
  v1::PathPoint piece;
  RETURN_IF_ERROR(VisitParts(database, id, kPointParts, [&](const Part& part) {
    if (outlines && part.piece > 0) return absl::OkStatus();
    if (!piece.ParseFromString(part.bytes)) return Damaged(id);
    AppendPiece(piece, path);
    if (outlines) path.back() = Outline(path.back());
    return absl::OkStatus();
  }));
  return path;
}

solver::PathPoint Outline(const solver::PathPoint& point) {
  return {.index = point.index,
          .lambda = point.lambda,
          .gap = point.gap,
          .converged = point.converged,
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

}  // namespace grouppath::server
