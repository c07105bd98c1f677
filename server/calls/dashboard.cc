#include "server/calls/dashboard.h"

#include <cstdlib>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/message_parts.h"
#include "model/points.h"
#include "model/position.h"
#include "server/models/stored_form.h"

namespace grouppath::server {
namespace {

// Calls `take` with each whole event of a fit after `after_sequence`.
absl::Status WatchWhole(const Caller& caller, const std::string& fit, int after_sequence,
                        absl::FunctionRef<absl::Status(v1::FitEvent&)> take,
                        absl::FunctionRef<bool()> has_gone) {
  v1::WatchFitRequest request;
  request.set_fit(fit);
  request.set_after_sequence(after_sequence);
  v1::FitEvent whole;
  Charge charge(caller.core.memory, caller.tenant, Use::kPoints);
  const auto join = [&](const v1::FitEvent& event) {
    // A list that grows may take twice its size.
    RETURN_IF_ERROR(charge.Resize("a point", charge.Bytes() + (2 * event.ByteSizeLong())));
    if (!model::JoinEvent(event, whole)) return absl::OkStatus();
    RETURN_IF_ERROR(take(whole));
    whole = {};
    charge.ShrinkTo(0);
    return absl::OkStatus();
  };
  return caller.core.fits.Watch(caller.tenant, request, {join, has_gone});
}

// `named` holds the features that the stream has named already.
dashboard::Strengths StrengthsOf(const v1::PathPoint& point, const Legend& legend,
                                 absl::flat_hash_set<int>& named) {
  dashboard::Strengths strengths;
  *strengths.mutable_support() = point.support();
  strengths.set_scaled(!legend.feature_scales.empty());
  std::span<const double> rest(point.coefficients().data(), point.coefficients_size());
  for (const int feature : point.support()) {
    const double strength =
        model::Strength(rest.first(point.intercept_size()), legend.Scale(feature));
    rest = rest.subspan(point.intercept_size());
    // StrCat keeps six digits, which is enough to draw with and a third of the text.
    strengths.add_values(std::strtod(absl::StrCat(strength).c_str(), nullptr));
    if (named.insert(feature).second)
      (*strengths.mutable_feature_names())[feature] = legend.FeatureName(feature);
  }
  return strengths;
}

}  // namespace

absl::StatusOr<dashboard::Grant> GetAccess(const Caller& caller, const google::protobuf::Empty&) {
  Tokens& tokens = caller.core.tokens;
  dashboard::Grant grant;
  grant.set_token_required(tokens.Required());
  grant.set_tenant(tokens.Authorize(caller.authorization, Access::kRead).value_or(""));
  grant.set_may_write(tokens.Authorize(caller.authorization, Access::kWrite).ok());
  return grant;
}

absl::StatusOr<dashboard::ReplicaLoad> GetLoad(const Caller& caller,
                                               const google::protobuf::Empty&) {
  const Load load = caller.core.CurrentLoad();
  dashboard::ReplicaLoad reply;
  reply.set_ready(load.ready);
  reply.set_workers(load.workers);
  reply.set_busy_workers(load.busy_workers);
  reply.set_queued_fits(load.queued_fits);
  reply.set_grpc_port(caller.service.grpc_port);
  return reply;
}

absl::Status WatchStrengths(const Caller& caller, const dashboard::WatchStrengthsRequest& request) {
  v1::FitJob job;
  Legends::Pointer legend;
  absl::flat_hash_set<int> named;
  const auto send = [&](v1::FitEvent& event) -> absl::Status {
    dashboard::StrengthEvent out;
    if (event.has_job()) job = event.job();
    if (event.has_point()) {
      if (legend == nullptr) {
        ASSIGN_OR_RETURN(legend, caller.service.legends.Of(caller.tenant, job));
      }
      *out.mutable_strengths() = StrengthsOf(event.point(), *legend, named);
      model::OmitCoefficients(*event.mutable_point());
    }
    // The two messages number their common fields alike.
    out.MergeFromString(event.SerializeAsString());
    return caller.transport.send(out);
  };
  return WatchWhole(caller, request.fit(), request.after_sequence(), send,
                    caller.transport.has_gone);
}

absl::StatusOr<dashboard::NamedPoint> ReadPoint(const Caller& caller,
                                                const dashboard::ReadPointRequest& request) {
  v1::FitJob job;
  dashboard::NamedPoint reply;
  const auto take_first = [&](v1::FitEvent& event) {
    if (event.has_job()) job = event.job();
    if (!event.has_point()) return absl::OkStatus();
    reply.mutable_point()->Swap(event.mutable_point());
    return absl::CancelledError();
  };
  // It leaves as soon as it would have to wait.
  const absl::Status status =
      WatchWhole(caller, request.fit(), request.index(), take_first, [] { return true; });
  if (!absl::IsCancelled(status)) RETURN_IF_ERROR(status);
  if (!reply.has_point())
    return absl::NotFoundError(absl::StrCat("the fit has solved no point ", request.index()));

  ASSIGN_OR_RETURN(const Legends::Pointer legend, caller.service.legends.Of(caller.tenant, job));
  for (const int feature : reply.point().support()) {
    reply.add_feature_names(legend->FeatureName(feature));
    reply.add_feature_scales(legend->Scale(feature));
  }
  for (int m = 0; m < reply.point().intercept_size(); ++m)
    reply.add_response_names(legend->ResponseName(m));
  return reply;
}

absl::StatusOr<v1::CrossValidation> ReadCrossValidation(const Caller& caller,
                                                        const v1::GetModelRequest& request) {
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, caller.core.models.Get(caller.tenant, request));
  ASSIGN_OR_RETURN(const std::int64_t bytes, HeaderBytes(*caller.core.database, summary));
  RETURN_IF_ERROR(caller.make_room(bytes));
  ASSIGN_OR_RETURN(const v1::Model header, ReadHeader(*caller.core.database, summary.id()));
  if (header.has_cross_validation()) return header.cross_validation();
  return absl::NotFoundError("model " + Quote(request.model()) + " was not cross-validated");
}

}  // namespace grouppath::server
