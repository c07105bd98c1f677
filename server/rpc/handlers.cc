#include "server/rpc/handlers.h"

#include <functional>
#include <list>
#include <semaphore>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "google/protobuf/empty.pb.h"
#include "grpcpp/support/method_handler.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/models/predict.h"
#include "server/rpc/call.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"

namespace grouppath::server {
namespace {

using Tenant = const std::string&;
using Handler = std::function<absl::Status(Tenant, Call&)>;

// Clients accept 8 KiB of metadata, and each byte of a message may be percent-encoded.
constexpr std::size_t kMaxStatusBytes = 1000;
// Each unauthorised call whose request is being thrown away may hold kMaxRequestBytes.
constexpr int kMaxUnauthorizedDiscards = 4;

auto SourceOf(Call& call) {
  return [&call](google::protobuf::Message& message) { return call.Read(message); };
}

auto SinkOf(Call& call) {
  return [&call](const google::protobuf::Message& message) { return call.Write(message); };
}

template <typename Response>
absl::Status Reply(Call& call, const absl::StatusOr<Response>& response) {
  return response.ok() ? call.Write(*response, /*last=*/true) : response.status();
}

absl::Status Reply(Call& call, const absl::Status& status) {
  return status.ok() ? call.Write(google::protobuf::Empty(), /*last=*/true) : status;
}

// For a call with one request: `answer(tenant, request, call)`.
template <typename Request, typename Answer>
Handler OneRequest(Answer answer) {
  return [answer](Tenant tenant, Call& call) {
    Request request;
    RETURN_IF_ERROR(call.ReadRequest(request));
    return answer(tenant, request, call);
  };
}

template <typename Owner, typename Request, typename Result>
Handler Unary(Owner& owner, Result (Owner::*method)(Tenant, const Request&)) {
  return OneRequest<Request>([&owner, method](Tenant tenant, const Request& request, Call& call) {
    return Reply(call, (owner.*method)(tenant, request));
  });
}

// The generated service would take in and parse anyone's request before its token was checked.
class Handlers final : public grpc::Service {
 public:
  explicit Handlers(Core& core) : core_(core) {
    AddFits(core.fits);
    AddDatasets(core.datasets);
    AddModels(core.models);
    AddPredictions(core);
  }

 private:
  using enum Access;

  void AddFits(Fits& fits) {
    Add("Fit", kWrite,
        OneRequest<v1::FitRequest>([&fits](Tenant tenant, auto& request, Call& call) {
          return fits.CreateAndWatch(tenant, request,
                                     {SinkOf(call), [&] { return call.HasGone(); }});
        }));
    Add("CreateFit", kWrite, Unary(fits, &Fits::Create));
    Add("WatchFit", kRead,
        OneRequest<v1::WatchFitRequest>([&fits](Tenant tenant, auto& request, Call& call) {
          return fits.Watch(tenant, request, {SinkOf(call), [&] { return call.HasGone(); }});
        }));
    Add("GetFit", kRead, Unary(fits, &Fits::Get));
    Add("ListFits", kRead, Unary(fits, &Fits::List));
    Add("CancelFit", kWrite, Unary(fits, &Fits::Cancel));
  }

  void AddDatasets(Datasets& datasets) {
    Add("UploadDataset", kWrite, [&datasets](Tenant tenant, Call& call) {
      return Reply(call, datasets.Upload(tenant, SourceOf(call)));
    });
    Add("GetDataset", kRead, Unary(datasets, &Datasets::Get));
    Add("ListDatasets", kRead, Unary(datasets, &Datasets::List));
    Add("DeleteDataset", kWrite, Unary(datasets, &Datasets::Delete));
  }

  void AddModels(Models& models) {
    Add("GetModel", kRead, Unary(models, &Models::Get));
    Add("ListModels", kRead, Unary(models, &Models::List));
    Add("DeleteModel", kWrite, Unary(models, &Models::Delete));
    Add("ReadModel", kRead,
        OneRequest<v1::ReadModelRequest>([&models](Tenant tenant, auto& request, Call& call) {
          return models.Read(tenant, request, SinkOf(call));
        }));
    Add("ImportModel", kWrite, [&models](Tenant tenant, Call& call) {
      return Reply(call, models.Import(tenant, SourceOf(call)));
    });
  }

  void AddPredictions(Core& core) {
    Add("AssessModel", kRead,
        OneRequest<v1::AssessModelRequest>([&core](Tenant tenant, auto& request, Call& call) {
          return Reply(call, AssessModel(core, tenant, request));
        }));
    Add("Predict", kRead,
        OneRequest<v1::PredictRequest>([&core](Tenant tenant, auto& request, Call& call) {
          return Reply(call, Predict(core, tenant, request));
        }));
    Add("StreamPredict", kRead, [&core](Tenant tenant, Call& call) {
      return StreamPredict(core, tenant, SourceOf(call), SinkOf(call));
    });
  }

  void Add(const char* method, Access access, Handler handler) {
    namespace rpc = grpc::internal;
    AddMethod(new rpc::RpcServiceMethod(
        paths_.emplace_back(absl::StrCat("/", kServiceName, "/", method)).c_str(),
        rpc::RpcMethod::BIDI_STREAMING,
        new rpc::BidiStreamingHandler<Handlers, grpc::ByteBuffer, grpc::ByteBuffer>(
            [method, access, handler = std::move(handler)](
                Handlers* self, grpc::ServerContext* context, Call::Stream* stream) {
              Call call(*context, *stream);
              return self->Handle(method, access, handler, call);
            },
            this)));
  }

  absl::Status AuthorizeAndCall(Access access, const Handler& handler, Call& call) {
    const absl::StatusOr<std::string> tenant =
        core_.tokens.Authorize(call.Header("authorization"), access);
    if (tenant.ok()) {
      absl::Status status = CatchExceptions([&] { return handler(*tenant, call); });
      if (call.MustAwaitEnd()) call.DiscardRest();
      return status;
    }
    if (call.MustAwaitEnd() && unauthorized_discards_.try_acquire()) {
      call.DiscardRest();
      unauthorized_discards_.release();
    }
    return tenant.status();
  }

  // The one place where a call is authorised and counted, and where a status becomes gRPC's.
  grpc::Status Handle(const char* method, Access access, const Handler& handler, Call& call) {
    const absl::Time start = absl::Now();
    const absl::Status status = AuthorizeAndCall(access, handler, call);
    core_.metrics.CallEnded(method, status.code(), absl::Now() - start);
    if (status.ok()) return grpc::Status::OK;
    // Only the service's own faults have messages that cannot quote users' data.
    if (absl::IsInternal(status) || absl::IsDataLoss(status)) {
      Log(Severity::kError, "call failed", {{"method", method}, {"cause", status.message()}});
    } else {
      Log(Severity::kDebug, "call refused",
          {{"method", method}, {"code", absl::StatusCodeToString(status.code())}});
    }
    return {static_cast<grpc::StatusCode>(status.code()), Clip(status.message(), kMaxStatusBytes)};
  }

  Core& core_;
  // gRPC keeps pointers to them.
  std::list<std::string> paths_;
  std::counting_semaphore<> unauthorized_discards_{kMaxUnauthorizedDiscards};
};

}  // namespace

std::unique_ptr<grpc::Service> MakeHandlers(Core& core) { return std::make_unique<Handlers>(core); }

}  // namespace grouppath::server
