#include "server/http/routes.h"

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/http/fit_json.h"
#include "server/http/json.h"
#include "server/http/legend.h"
#include "server/http/model_json.h"
#include "server/http/stream_places.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"

namespace grouppath::server::http {
namespace {

using Tenant = const std::string&;
using Result = absl::StatusOr<Reply>;

template <typename Message>
Result JsonReply(const absl::StatusOr<Message>& message) {
  RETURN_IF_ERROR(message.status());
  ASSIGN_OR_RETURN(const std::string json, ToJson(*message));
  return Reply{.body = json + "\n"};
}

template <typename ListRequest>
absl::StatusOr<ListRequest> PageOf(const Query& query) {
  ListRequest page;
  ASSIGN_OR_RETURN(const int size, query.Count("pageSize"));
  page.set_page_size(size);
  page.set_page_token(query.Text("pageToken"));
  return page;
}

}  // namespace

class Routes::Handlers {
 public:
  Handlers(Core& core, int grpc_port) : core_(core), grpc_port_(grpc_port), legends_(core) {}

  Reply Answer(const Request& request) {
    const Route* const route = Find(request.route);
    if (route == nullptr) {
      return Refusal(absl::NotFoundError("there is no route " + Quote(request.route)));
    }
    const absl::Time start = absl::Now();
    Result reply;
    const absl::Status status =
        CatchExceptions([&] { return (reply = Call(*route, request, start)).status(); });
    if (!status.ok() || !reply->stream) Count(*route, start, status);
    return status.ok() ? *std::move(reply) : Refusal(status);
  }

 private:
  struct Route {
    const char* pattern;
    // The RPC's name, where there is one.
    const char* method;
    Result (Handlers::*handle)(Tenant, const Request&);
    // With spaces between them.
    const char* parameters = "";
    // Unset if anyone may ask.
    std::optional<Access> access = Access::kRead;
  };

  static const Route* Find(const std::string& pattern) {
    static constexpr Route kRoutes[] = {
        {"GET /v1/access", "GetAccess", &Handlers::GetAccess, "", std::nullopt},
        {"GET /v1/load", "GetLoad", &Handlers::GetLoad},
        {"GET /v1/fits", "ListFits", &Handlers::ListFits, "pageSize pageToken"},
        {"GET /v1/fits/*", "GetFit", &Handlers::GetFit},
        {"POST /v1/fits/*:cancel", "CancelFit", &Handlers::CancelFit, "", Access::kWrite},
        {"GET /v1/fits/*:watch", "WatchFit", &Handlers::WatchFit, "afterSequence omitCoefficients"},
        {"GET /v1/fits/*:watchStrengths", "WatchStrengths", &Handlers::WatchStrengths,
         "afterSequence"},
        {"GET /v1/fits/*:readPoint", "ReadPoint", &Handlers::ReadPoint, "index"},
        {"GET /v1/models", "ListModels", &Handlers::ListModels, "pageSize pageToken"},
        {"GET /v1/models/*", "GetModel", &Handlers::GetModel},
        {"GET /v1/models/*:read", "ReadModel", &Handlers::ReadModel, "omitCoefficients"},
        {"GET /v1/models/*:readCrossValidation", "ReadCrossValidation",
         &Handlers::ReadCrossValidation},
    };
    for (const Route& route : kRoutes) {
      if (pattern == route.pattern) return &route;
    }
    return nullptr;
  }

  // The one place where a request is authorised, and where a stream gets its place and its end.
  Result Call(const Route& route, const Request& request, absl::Time start) {
    if (!core_.options.tls_client_ca.empty() && !core_.tokens.Required()) {
      return absl::PermissionDeniedError(
          "this server admits callers by their certificates, which its HTTP port does not check; "
          "the dashboard needs --tokens as well");
    }
    std::string tenant;
    if (route.access) {
      ASSIGN_OR_RETURN(tenant, core_.tokens.Authorize(request.authorization, *route.access));
    }
    RETURN_IF_ERROR(request.query.Check(route.parameters));
    // gRPC checks this for its callers.
    if (!IsUtf8(request.subject)) {
      return absl::InvalidArgumentError("the id or name in the path is not UTF-8 text");
    }
    ASSIGN_OR_RETURN(Reply reply, (this->*route.handle)(tenant, request));
    if (!reply.stream) return reply;

    ASSIGN_OR_RETURN(std::shared_ptr<void> place, streams_.Take(tenant));
    reply.stream = [this, &route, start, place, stream = std::move(reply.stream),
                    events = absl::string_view(reply.type) == kEventStream](const Output& output) {
      absl::Status status = CatchExceptions([&] { return stream(output); });
      Count(route, start, status);
      if (status.ok() || !events) return status;
      return output.write(absl::StrCat("data: ", JsonError(status), "\n\n"));
    };
    return reply;
  }

  void Count(const Route& route, absl::Time start, const absl::Status& status) {
    core_.metrics.CallEnded(route.method, status.code(), absl::Now() - start);
    // Only the service's own faults have messages that cannot quote users' data.
    if (absl::IsInternal(status) || absl::IsDataLoss(status)) {
      Log(Severity::kError, "call failed", {{"method", route.method}, {"cause", status.message()}});
    }
  }

  Result GetAccess(Tenant /*nobody*/, const Request& request) {
    const auto as = [&](Access access) {
      return core_.tokens.Authorize(request.authorization, access);
    };
    return Reply{.body = absl::StrCat(R"({"tokenRequired":)", JsonFlag(core_.tokens.Required()),
                                      R"(,"tenant":)", JsonText(as(Access::kRead).value_or("")),
                                      R"(,"mayWrite":)", JsonFlag(as(Access::kWrite).ok()), "}\n")};
  }

  Result GetLoad(Tenant /*tenant*/, const Request& /*request*/) {
    const Load load = core_.CurrentLoad();
    return Reply{.body = absl::StrCat(R"({"ready":)", JsonFlag(load.ready), R"(,"workers":)",
                                      load.workers, R"(,"busyWorkers":)", load.busy_workers,
                                      R"(,"queuedFits":)", load.queued_fits, R"(,"grpcPort":)",
                                      grpc_port_, "}\n")};
  }

  Result ListFits(Tenant tenant, const Request& request) {
    ASSIGN_OR_RETURN(const auto page, PageOf<v1::ListFitsRequest>(request.query));
    return JsonReply(core_.fits.List(tenant, page));
  }

  Result GetFit(Tenant tenant, const Request& request) { return JsonReply(Job(tenant, request)); }

  Result CancelFit(Tenant tenant, const Request& request) {
    v1::CancelFitRequest cancel;
    cancel.set_fit(request.subject);
    return JsonReply(core_.fits.Cancel(tenant, cancel));
  }

  Result WatchFit(Tenant tenant, const Request& request) {
    return Events(tenant, request, [this, tenant](const auto& watch, const Output& output) {
      return WriteEvents(core_.fits, tenant, watch, output);
    });
  }

  Result WatchStrengths(Tenant tenant, const Request& request) {
    return Events(tenant, request, [this, tenant](const auto& watch, const Output& output) {
      return WriteStrengths(core_.fits, legends_, tenant, watch, output);
    });
  }

  Result ReadPoint(Tenant tenant, const Request& request) {
    ASSIGN_OR_RETURN(const int index, request.query.Count("index"));
    ASSIGN_OR_RETURN(const v1::FitJob job, Job(tenant, request));
    ASSIGN_OR_RETURN(const std::string json, PointToJson(core_.fits, legends_, tenant, job, index));
    return Reply{.body = json + "\n"};
  }

  Result ListModels(Tenant tenant, const Request& request) {
    ASSIGN_OR_RETURN(const auto page, PageOf<v1::ListModelsRequest>(request.query));
    return JsonReply(core_.models.List(tenant, page));
  }

  Result GetModel(Tenant tenant, const Request& request) {
    return JsonReply(Summary(tenant, request));
  }

  Result ReadModel(Tenant tenant, const Request& request) {
    ASSIGN_OR_RETURN(const bool omit, request.query.Flag("omitCoefficients"));
    ASSIGN_OR_RETURN(const v1::ModelSummary summary, Summary(tenant, request));
    v1::ReadModelRequest read;
    read.set_model(summary.id());
    read.set_omit_coefficients(omit);
    return Reply{.stream = [this, tenant, read](const Output& output) {
      return WriteModel(core_.models, tenant, read, output);
    }};
  }

  Result ReadCrossValidation(Tenant tenant, const Request& request) {
    ASSIGN_OR_RETURN(const v1::Model header, ReadHeader(core_.models, tenant, request.subject));
    if (header.has_cross_validation()) {
      return JsonReply<v1::CrossValidation>(header.cross_validation());
    }
    return absl::NotFoundError("model " + Quote(request.subject) + " was not cross-validated");
  }

  absl::StatusOr<v1::FitJob> Job(Tenant tenant, const Request& request) {
    v1::GetFitRequest get;
    get.set_fit(request.subject);
    return core_.fits.Get(tenant, get);
  }

  absl::StatusOr<v1::ModelSummary> Summary(Tenant tenant, const Request& request) {
    v1::GetModelRequest get;
    get.set_model(request.subject);
    return core_.models.Get(tenant, get);
  }

  // Finds the fit first, while an error can still be an HTTP status.
  Result Events(Tenant tenant, const Request& request,
                std::function<absl::Status(const v1::WatchFitRequest&, const Output&)> write) {
    ASSIGN_OR_RETURN(const v1::FitJob job, Job(tenant, request));
    // This status alone keeps a browser's EventSource from connecting again.
    if (request.last_event_id == kLastEventId) return Reply{.status = 204};
    ASSIGN_OR_RETURN(const int after, request.last_event_id.empty()
                                          ? request.query.Count("afterSequence")
                                          : ParseCount("Last-Event-ID", request.last_event_id));
    ASSIGN_OR_RETURN(const bool omit, request.query.Flag("omitCoefficients"));
    v1::WatchFitRequest watch;
    watch.set_fit(job.id());
    watch.set_after_sequence(after);
    watch.set_omit_coefficients(omit);
    return Reply{.type = kEventStream,
                 .stream = [watch, write = std::move(write)](const Output& output) {
                   return write(watch, output);
                 }};
  }

  Core& core_;
  const int grpc_port_;
  Legends legends_;
  StreamPlaces streams_;
};

Routes::Routes(Core& core, int grpc_port)
    : handlers_(std::make_unique<Handlers>(core, grpc_port)) {}

Routes::~Routes() = default;

Reply Routes::Answer(const Request& request) { return handlers_->Answer(request); }

}  // namespace grouppath::server::http
