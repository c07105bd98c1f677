#include "server/calls/path_views.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <functional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/message_parts.h"
#include "model/points.h"
#include "model/position.h"
#include "server/calls/dashboard.h"

namespace grouppath::server {
namespace {

// A feature's strength in two lists, and with its number in a reply whose lists have just doubled.
constexpr std::int64_t kBytesPerStrength = 40;
// A name's text and its place in a reply's map or list, beside its letters.
constexpr std::int64_t kBytesPerNameSent = 128;

// Sends the events of a fit or a model to a watcher.
using EventSource = std::function<absl::Status(const Watcher&)>;

EventSource EventsOfFit(const Caller& caller, const std::string& fit, int after_sequence) {
  v1::WatchFitRequest request;
  request.set_fit(fit);
  request.set_after_sequence(after_sequence);
  return [&caller, request](const Watcher& watcher) {
    return caller.core.fits.Watch(caller.tenant, request, watcher);
  };
}

EventSource EventsOfModel(const Caller& caller, const std::string& model, int after_sequence) {
  return [&caller, model, after_sequence](const Watcher& watcher) -> absl::Status {
    ASSIGN_OR_RETURN(const v1::ModelSummary summary, SummaryOf(caller, model));
    return caller.core.fits.Replay(caller.tenant, summary, after_sequence, watcher);
  };
}

// Calls `take` with each whole event.
absl::Status WatchWhole(const Caller& caller, const EventSource& events,
                        absl::FunctionRef<absl::Status(v1::FitEvent&)> take,
                        absl::FunctionRef<bool()> has_gone) {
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
  return events({join, has_gone});
}

template <typename Features>
std::int64_t BytesToName(const Features& features, const Legend& legend) {
  std::int64_t bytes = 0;
  for (const int feature : features)
    bytes += kBytesPerNameSent + std::ssize(legend.FeatureName(feature));
  return bytes;
}

// `most` is the request's.
dashboard::Strengths StrengthsOf(const v1::PathPoint& point, const Legend& legend, int most) {
  std::vector<double> values;
  values.reserve(point.support_size());
  std::span<const double> rest(point.coefficients().data(), point.coefficients_size());
  for (const int feature : point.support()) {
    values.push_back(model::Strength(rest.first(point.intercept_size()), legend.Scale(feature)));
    rest = rest.subspan(point.intercept_size());
  }

  dashboard::Strengths strengths;
  strengths.set_scaled(!legend.feature_scales.empty());
  strengths.set_partial(most > 0 && point.support_size() / 2 > most);
  double strong = 0;
  unsigned stride = 1;
  if (strengths.partial()) {
    std::vector<double> ranked = values;
    std::ranges::nth_element(ranked, ranked.begin() + most, std::greater());
    strong = ranked[most];
    // With a power of 2, a longer support keeps a part of the same sample, so its lines go on.
    stride = std::bit_ceil<unsigned>(point.support_size() / most);
  }
  for (int k = 0; k < point.support_size(); ++k) {
    const int feature = point.support(k);
    if (values[k] <= strong && feature % stride != 0) continue;
    strengths.add_support(feature);
    // StrCat keeps six digits, which is enough to draw with and a third of the text.
    strengths.add_values(std::strtod(absl::StrCat(values[k]).c_str(), nullptr));
  }
  return strengths;
}

// Names the features that are not yet `named` in the stream, and adds their memory to `charge`.
absl::Status AddNewNames(const Legend& legend, std::vector<bool>& named, Charge& charge,
                         dashboard::Strengths& strengths) {
  std::vector<int> unnamed;
  for (const int feature : strengths.support()) {
    if (feature >= std::ssize(named)) named.resize(feature + 1);
    if (!named[feature]) unnamed.push_back(feature);
    named[feature] = true;
  }
  RETURN_IF_ERROR(charge.Resize("a point", charge.Bytes() + BytesToName(unnamed, legend)));
  for (const int feature : unnamed)
    (*strengths.mutable_feature_names())[feature] = legend.FeatureName(feature);
  return absl::OkStatus();
}

absl::Status SendStrengths(const Caller& caller, const EventSource& events, int most_features) {
  v1::FitJob job;
  Legends::Pointer legend;
  std::vector<bool> named;
  const auto send = [&](v1::FitEvent& event) -> absl::Status {
    Charge charge(caller.core.memory, caller.tenant, Use::kPoints);
    dashboard::StrengthEvent out;
    if (event.has_job()) job = event.job();
    if (event.has_point()) {
      if (legend == nullptr) {
        ASSIGN_OR_RETURN(legend, caller.service.legends.Of(caller.tenant, job));
      }
      RETURN_IF_ERROR(charge.Resize("a point", kBytesPerStrength * event.point().support_size()));
      *out.mutable_strengths() = StrengthsOf(event.point(), *legend, most_features);
      RETURN_IF_ERROR(AddNewNames(*legend, named, charge, *out.mutable_strengths()));
      model::OmitCoefficients(*event.mutable_point());
    }
    // The two messages number their common fields alike.
    out.MergeFromString(event.SerializeAsString());
    return caller.transport.send(out);
  };
  return WatchWhole(caller, events, send, caller.transport.has_gone);
}

// `events` start at the point `index`.
absl::StatusOr<dashboard::NamedPoint> FirstPoint(const Caller& caller, const EventSource& events,
                                                 int index) {
  v1::FitJob job;
  Legends::Pointer legend;
  Charge charge(caller.core.memory, caller.tenant, Use::kPoints);
  dashboard::NamedPoint reply;
  const auto take_first = [&](v1::FitEvent& event) -> absl::Status {
    if (event.has_job()) job = event.job();
    if (!event.has_point()) return absl::OkStatus();
    ASSIGN_OR_RETURN(legend, caller.service.legends.Of(caller.tenant, job));
    RETURN_IF_ERROR(charge.Resize(
        "a point", event.SpaceUsedLong() + BytesToName(event.point().support(), *legend)));
    reply.mutable_point()->Swap(event.mutable_point());
    return absl::CancelledError();
  };
  // It leaves as soon as it would have to wait.
  const absl::Status status = WatchWhole(caller, events, take_first, [] { return true; });
  if (!absl::IsCancelled(status)) RETURN_IF_ERROR(status);
  if (!reply.has_point())
    return absl::NotFoundError(absl::StrCat("the fit has solved no point ", index));
  for (const int feature : reply.point().support()) {
    reply.add_feature_names(legend->FeatureName(feature));
    reply.add_feature_scales(legend->Scale(feature));
  }
  for (int m = 0; m < reply.point().intercept_size(); ++m)
    reply.add_response_names(legend->ResponseName(m));
  return reply;
}

}  // namespace

absl::Status WatchStrengths(const Caller& caller, const dashboard::WatchStrengthsRequest& request) {
  return SendStrengths(caller, EventsOfFit(caller, request.fit(), request.after_sequence()),
                       request.most_features());
}

absl::StatusOr<dashboard::NamedPoint> ReadPoint(const Caller& caller,
                                                const dashboard::ReadPointRequest& request) {
  return FirstPoint(caller, EventsOfFit(caller, request.fit(), request.index()), request.index());
}

absl::Status WatchModelStrengths(const Caller& caller,
                                 const dashboard::WatchModelStrengthsRequest& request) {
  return SendStrengths(caller, EventsOfModel(caller, request.model(), request.after_sequence()),
                       request.most_features());
}

absl::StatusOr<dashboard::NamedPoint> ReadModelPoint(
    const Caller& caller, const dashboard::ReadModelPointRequest& request) {
  return FirstPoint(caller, EventsOfModel(caller, request.model(), request.index()),
                    request.index());
}

}  // namespace grouppath::server
