#include "server/http/fit_json.h"

#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/points.h"
#include "server/http/json.h"
#include "server/store/jobs.h"

namespace grouppath::server::http {
namespace {

// Enough to draw with.
constexpr int kStrengthDigits = 6;
constexpr int kExactDigits = 17;

// Watches a fit, and joins the pieces of a large point before it passes that on.
absl::Status WatchWhole(Fits& fits, const std::string& tenant, const v1::WatchFitRequest& request,
                        absl::FunctionRef<absl::Status(v1::FitEvent&)> take,
                        absl::FunctionRef<bool()> has_gone) {
  v1::FitEvent whole;
  const auto join = [&](const v1::FitEvent& event) {
    if (event.has_point_rest()) {
      whole.mutable_point()->MergeFrom(event.point_rest());
    } else {
      whole = event;
    }
    const bool partial = !request.omit_coefficients() &&
                         whole.point().support_size() < whole.point().selected_features();
    return partial ? absl::OkStatus() : take(whole);
  };
  return fits.Watch(tenant, request, {join, has_gone});
}

// `more` is further members of the event's object, each after a comma.
absl::Status WriteEvent(const v1::FitEvent& event, const std::string& more, bool last,
                        const Output& output) {
  ASSIGN_OR_RETURN(std::string json, ToJson(event));
  json.insert(json.size() - 1, more);
  std::string id;
  if (last) id = absl::StrCat("id: ", kLastEventId, "\n");
  if (event.sequence() > 0) id = absl::StrCat("id: ", event.sequence(), "\n");
  return output.write(absl::StrCat(id, "data: ", json, "\n\n"));
}

// A fit that has ended is sent twice: before its points, and after them.
absl::Status Stream(Fits& fits, const std::string& tenant, const v1::WatchFitRequest& request,
                    const Output& output,
                    absl::FunctionRef<absl::StatusOr<std::string>(v1::FitEvent&)> amend) {
  bool first = true;
  const auto write = [&](v1::FitEvent& event) -> absl::Status {
    const bool last = !std::exchange(first, false) && event.has_job() && HasEnded(event.job());
    ASSIGN_OR_RETURN(const std::string more, amend(event));
    return WriteEvent(event, more, last, output);
  };
  return WatchWhole(fits, tenant, request, write, output.has_gone);
}

// `named` tells which features this stream has named already.
std::string StrengthsToJson(const v1::PathPoint& point, const Legend& legend,
                            std::vector<bool>& named) {
  const std::size_t responses = point.intercept_size();
  std::span<const double> rest(point.coefficients().data(), point.coefficients_size());
  const std::span<const int> support(point.support().data(), point.support_size());
  std::vector<double> strengths;
  std::string names;
  for (const int feature : support) {
    const long double scale = legend.Scale(feature);
    long double squares = 0;
    for (const double value : rest.first(responses)) squares += scale * value * scale * value;
    rest = rest.subspan(responses);
    strengths.push_back(std::sqrt(squares));

    if (std::cmp_greater_equal(feature, named.size())) named.resize(feature + 1);
    if (named[feature]) continue;
    named[feature] = true;
    absl::StrAppend(&names, names.empty() ? "\"" : ",\"", feature,
                    "\":", JsonText(legend.FeatureName(feature)));
  }
  return absl::StrCat(R"({"support":)", JsonList(support), R"(,"values":)",
                      JsonList(strengths, kStrengthDigits), R"(,"featureNames":{)", names,
                      R"(},"scaled":)", JsonFlag(!legend.feature_scales.empty()), "}");
}

}  // namespace

absl::Status WriteEvents(Fits& fits, const std::string& tenant, const v1::WatchFitRequest& request,
                         const Output& output) {
  return Stream(fits, tenant, request, output, [](v1::FitEvent&) { return ""; });
}

absl::Status WriteStrengths(Fits& fits, Legends& legends, const std::string& tenant,
                            const v1::WatchFitRequest& request, const Output& output) {
  v1::FitJob job;
  Legends::Pointer legend;
  std::vector<bool> named;
  const auto amend = [&](v1::FitEvent& event) -> absl::StatusOr<std::string> {
    if (event.has_job()) job = event.job();
    if (!event.has_point()) return "";
    if (legend == nullptr) {
      ASSIGN_OR_RETURN(legend, legends.Of(tenant, job));
    }
    const std::string strengths = StrengthsToJson(event.point(), *legend, named);
    model::OmitCoefficients(*event.mutable_point());
    return R"(,"strengths":)" + strengths;
  };
  return Stream(fits, tenant, request, output, amend);
}

absl::StatusOr<std::string> PointToJson(Fits& fits, Legends& legends, const std::string& tenant,
                                        const v1::FitJob& job, int index) {
  v1::WatchFitRequest request;
  request.set_fit(job.id());
  request.set_after_sequence(index);
  std::optional<v1::PathPoint> point;
  const auto take_first = [&](v1::FitEvent& event) {
    if (!event.has_point()) return absl::OkStatus();
    point = std::move(*event.mutable_point());
    return absl::CancelledError();
  };
  // It leaves as soon as it would have to wait.
  const absl::Status status = WatchWhole(fits, tenant, request, take_first, [] { return true; });
  if (!absl::IsCancelled(status)) RETURN_IF_ERROR(status);
  if (!point) return absl::NotFoundError(absl::StrCat("the fit has solved no point ", index));

  ASSIGN_OR_RETURN(const Legends::Pointer legend, legends.Of(tenant, job));
  std::vector<std::string> features;
  std::vector<double> scales;
  for (const int feature : point->support()) {
    features.push_back(legend->FeatureName(feature));
    scales.push_back(legend->Scale(feature));
  }
  std::vector<std::string> responses(point->intercept_size());
  for (int m = 0; m < point->intercept_size(); ++m) responses[m] = legend->ResponseName(m);
  ASSIGN_OR_RETURN(const std::string json, ToJson(*point));
  return absl::StrCat(R"({"point":)", json, R"(,"featureNames":)", JsonList(features),
                      R"(,"featureScales":)", JsonList(scales, kExactDigits),
                      R"(,"responseNames":)", JsonList(responses), "}");
}

}  // namespace grouppath::server::http
