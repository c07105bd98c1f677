// The table of calls: who may make each, what it counts against, its route, and what answers it.

#include <type_traits>
#include <vector>

#include "google/protobuf/empty.pb.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/status_macros.h"
#include "server/calls/call.h"
#include "server/calls/dashboard.h"
#include "server/calls/model_check.h"
#include "server/calls/path_views.h"
#include "server/calls/predict.h"
#include "server/calls/workbench.h"
#include "server/data/growth.h"
#include "server/store/datasets.h"
#include "server/store/models.h"

namespace grouppath::server {
namespace {

using Tenant = const std::string&;

template <typename Response>
absl::Status SendReply(const Caller& caller, const absl::StatusOr<Response>& response) {
  return response.ok() ? caller.transport.send(*response) : response.status();
}

absl::Status SendReply(const Caller& caller, const absl::Status& status) {
  return status.ok() ? caller.transport.send(google::protobuf::Empty()) : status;
}

// One request. `answer(caller, request)` sends any number of replies itself.
template <typename Request, typename Answer>
Handler OneRequest(Answer answer) {
  return {
      &Request::default_instance(), [answer](const Caller& caller) -> absl::Status {
        Request request;
        ASSIGN_OR_RETURN(const bool present, caller.transport.read(request));
        if (!present) return absl::InvalidArgumentError("the call has no request, but needs one");
        if constexpr (requires { request.data(); }) {
          DataGrowth growth;
          growth.Add(request.data());
          RETURN_IF_ERROR(caller.make_room(growth.Bytes(caller.core.capacity.largest_data_bytes)));
        }
        return answer(caller, request);
      }};
}

// One request and one reply, by a function of the caller, or of the core, or by a part of the core.
template <typename Request, typename Result>
Handler Unary(Result (*answer)(const Caller&, const Request&)) {
  return OneRequest<Request>([answer](const Caller& caller, const Request& request) {
    return SendReply(caller, answer(caller, request));
  });
}

template <typename Request, typename Result>
Handler Unary(Result (*answer)(Core&, Tenant, const Request&)) {
  return OneRequest<Request>([answer](const Caller& caller, const Request& request) {
    return SendReply(caller, answer(caller.core, caller.tenant, request));
  });
}

template <typename Request, typename Result>
Handler Unary(Result (*answer)(Database&, Tenant, const Request&)) {
  return OneRequest<Request>([answer](const Caller& caller, const Request& request) {
    return SendReply(caller, answer(*caller.core.database, caller.tenant, request));
  });
}

template <typename Part, typename Request, typename Result>
Handler Unary(Part Core::* part, Result (Part::*answer)(Tenant, const Request&)) {
  return OneRequest<Request>([part, answer](const Caller& caller, const Request& request) {
    return SendReply(caller, (caller.core.*part.*answer)(caller.tenant, request));
  });
}

// Many requests, and one reply.
template <typename Part, typename Request, typename Result>
Handler Upload(Part Core::* part, Result (Part::*answer)(Tenant, Source<Request>)) {
  return {&Request::default_instance(), [part, answer](const Caller& caller) {
            return SendReply(caller,
                             (caller.core.*part.*answer)(caller.tenant, caller.transport.read));
          }};
}

// One request, and a fit's events.
template <typename Request>
Handler Events(absl::Status (Fits::*answer)(Tenant, Request&, const Watcher&)) {
  return OneRequest<std::remove_const_t<Request>>([answer](const Caller& caller, Request& request) {
    return (caller.core.fits.*answer)(caller.tenant, request,
                                      {caller.transport.send, caller.transport.has_gone});
  });
}

absl::Status SendModel(const Caller& caller, const v1::ReadModelRequest& request) {
  return caller.core.models.Read(caller.tenant, request, caller.transport.send);
}

absl::Status SendPredictions(const Caller& caller) {
  return StreamPredict(caller.core, caller.tenant, caller.transport.read, caller.transport.send);
}

}  // namespace

std::span<const Call> Calls() {
  using enum Access;
  using enum Holds;
  static const auto* const calls = new std::vector<Call>{
      {"Fit", kWrite, kWatch, "POST /v1/fits:run", Events(&Fits::CreateAndWatch)},
      {"CreateFit", kWrite, kNothing, "POST /v1/fits", Unary(&Core::fits, &Fits::Create)},
      {"WatchFit", kRead, kWatch, "GET /v1/fits/*:watch", Events(&Fits::Watch)},
      {"GetFit", kRead, kNothing, "GET /v1/fits/*", Unary(&Core::fits, &Fits::Get)},
      {"ListFits", kRead, kNothing, "GET /v1/fits", Unary(ListJobs)},
      {"CancelFit", kWrite, kNothing, "POST /v1/fits/*:cancel", Unary(&Core::fits, &Fits::Cancel)},
      {"DeleteFit", kWrite, kNothing, "DELETE /v1/fits/*", Unary(DeleteJob)},

      {"UploadDataset", kWrite, kNothing, "POST /v1/datasets",
       Upload(&Core::datasets, &Datasets::Upload)},
      {"ReuseDataset", kWrite, kNothing, "POST /v1/datasets:reuse",
       Unary(&Core::datasets, &Datasets::Reuse)},
      {"GetDataset", kRead, kNothing, "GET /v1/datasets/*", Unary(&Core::datasets, &Datasets::Get)},
      {"ListDatasets", kRead, kNothing, "GET /v1/datasets", Unary(ListDatasets)},
      {"DeleteDataset", kWrite, kNothing, "DELETE /v1/datasets/*",
       Unary(&Core::datasets, &Datasets::Delete)},

      {"GetModel", kRead, kNothing, "GET /v1/models/*", Unary(&Core::models, &Models::Get)},
      {"ListModels", kRead, kNothing, "GET /v1/models", Unary(ListModels)},
      {"DeleteModel", kWrite, kNothing, "DELETE /v1/models/*",
       Unary(&Core::models, &Models::Delete)},
      {"ReadModel", kRead, kStream, "GET /v1/models/*:read",
       OneRequest<v1::ReadModelRequest>(SendModel)},
      {"ImportModel", kWrite, kNothing, "POST /v1/models:import",
       Upload(&Core::models, &Models::Import)},

      {"AssessModel", kRead, kNothing, "POST /v1/models/*:assess", Unary(AssessModel)},
      {"Predict", kRead, kNothing, "POST /v1/models/*:predict", Unary(Predict)},
      {"StreamPredict",
       kRead,
       kStream,
       "POST /v1/models/*:streamPredict",
       {&v1::PredictRequest::default_instance(), SendPredictions}},

      {"GetAccess", std::nullopt, kNothing, "GET /v1/access", Unary(GetAccess)},
      {"GetLoad", kRead, kNothing, "GET /v1/load", Unary(GetLoad)},
      {"PreviewTable", kRead, kNothing, "POST /v1/tables:preview", Unary(PreviewTable)},
      {"UploadTable", kWrite, kNothing, "POST /v1/tables:upload", Unary(UploadTable)},
      {"WatchStrengths", kRead, kWatch, "GET /v1/fits/*:watchStrengths",
       OneRequest<dashboard::WatchStrengthsRequest>(WatchStrengths)},
      {"ReadPoint", kRead, kNothing, "GET /v1/fits/*:readPoint", Unary(ReadPoint)},
      {"ReadOptions", kRead, kNothing, "GET /v1/fits/*:readOptions", Unary(ReadFitOptions)},
      {"WatchModelStrengths", kRead, kWatch, "GET /v1/models/*:watchStrengths",
       OneRequest<dashboard::WatchModelStrengthsRequest>(WatchModelStrengths)},
      {"ReadModelPoint", kRead, kNothing, "GET /v1/models/*:readPoint", Unary(ReadModelPoint)},
      {"ReadOutline", kRead, kNothing, "GET /v1/models/*:readOutline", Unary(ReadOutline)},
      {"BatchGetScores", kRead, kNothing, "GET /v1/models:batchGetScores", Unary(BatchGetScores)},
      {"CheckModel", kRead, kNothing, "POST /v1/models/*:check", Unary(CheckModel)},
      {"CheckHeldOut", kRead, kNothing, "GET /v1/models/*:checkHeldOut", Unary(CheckHeldOut)},
      {"ReadStability", kRead, kNothing, "GET /v1/models/*:readStability", Unary(ReadStability)},
      {"ReadCrossValidation", kRead, kNothing, "GET /v1/models/*:readCrossValidation",
       Unary(ReadCrossValidation)},
  };
  return *calls;
}

}  // namespace grouppath::server
