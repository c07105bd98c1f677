#include "server/rpc/handlers.h"

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "grouppath/v1/service.grpc.pb.h"
#include "server/models/assess.h"
#include "server/models/predict.h"
#include "server/rpc/read_whole.h"
#include "server/runtime/contain.h"
#include "server/runtime/log.h"
#include "server/runtime/status_macros.h"
#include "server/runtime/text.h"

namespace grouppath::server {
namespace {

using google::protobuf::Empty;
using grpc::ServerContext;
using grpc::ServerReader;
using grpc::ServerWriter;
using grpc::Status;
using Tenant = const std::string&;

// Clients accept 8 KiB of metadata, and each byte of a message may be percent-encoded.
constexpr std::size_t kMaxStatusBytes = 1000;

absl::Status Gone() { return absl::CancelledError("the caller has gone"); }

template <typename Response>
absl::Status Reply(absl::StatusOr<Response> result, Response* response) {
  if (result.ok()) *response = *std::move(result);
  return result.status();
}

template <typename Stream>
auto SinkOf(Stream* stream) {
  return
      [stream](const auto& message) { return stream->Write(message) ? absl::OkStatus() : Gone(); };
}

template <typename Stream>
auto SourceOf(ServerContext* context, Stream* stream) {
  return [=](auto& message) {
    return ReadWhole(*context, message, [&] { return stream->Read(&message); });
  };
}

class Handlers final : public v1::GroupPathService::Service {
 public:
  explicit Handlers(Core& core) : core_(core) {}

  Status Fit(ServerContext* context, const v1::FitRequest* request,
             ServerWriter<v1::FitEvent>* stream) override {
    return Handle(context, __func__, Access::kWrite, [&](Tenant tenant) {
      // The request belongs to this call alone, and gRPC never reads it again.
      return core_.fits.CreateAndWatch(tenant, const_cast<v1::FitRequest&>(*request),
                                       {SinkOf(stream), [&] { return context->IsCancelled(); }});
    });
  }

  Status CreateFit(ServerContext* context, const v1::FitRequest* request,
                   v1::FitJob* response) override {
    return Handle(context, __func__, Access::kWrite, [&](Tenant tenant) {
      return Reply(core_.fits.Create(tenant, *request), response);
    });
  }

  Status WatchFit(ServerContext* context, const v1::WatchFitRequest* request,
                  ServerWriter<v1::FitEvent>* stream) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return core_.fits.Watch(tenant, *request,
                              {SinkOf(stream), [&] { return context->IsCancelled(); }});
    });
  }

  Status GetFit(ServerContext* context, const v1::GetFitRequest* request,
                v1::FitJob* response) override {
    return Handle(context, __func__, Access::kRead,
                  [&](Tenant tenant) { return Reply(core_.fits.Get(tenant, *request), response); });
  }

  Status ListFits(ServerContext* context, const v1::ListFitsRequest* request,
                  v1::ListFitsResponse* response) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return Reply(core_.fits.List(tenant, *request), response);
    });
  }

  Status CancelFit(ServerContext* context, const v1::CancelFitRequest* request,
                   v1::FitJob* response) override {
    return Handle(context, __func__, Access::kWrite, [&](Tenant tenant) {
      return Reply(core_.fits.Cancel(tenant, *request), response);
    });
  }

  Status UploadDataset(ServerContext* context, ServerReader<v1::UploadDatasetRequest>* stream,
                       v1::Dataset* response) override {
    return Handle(context, __func__, Access::kWrite, [&](Tenant tenant) {
      return Reply(core_.datasets.Upload(tenant, SourceOf(context, stream)), response);
    });
  }

  Status GetDataset(ServerContext* context, const v1::GetDatasetRequest* request,
                    v1::Dataset* response) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return Reply(core_.datasets.Get(tenant, *request), response);
    });
  }

  Status ListDatasets(ServerContext* context, const v1::ListDatasetsRequest* request,
                      v1::ListDatasetsResponse* response) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return Reply(core_.datasets.List(tenant, *request), response);
    });
  }

  Status DeleteDataset(ServerContext* context, const v1::DeleteDatasetRequest* request,
                       Empty* /*response*/) override {
    return Handle(context, __func__, Access::kWrite,
                  [&](Tenant tenant) { return core_.datasets.Delete(tenant, *request); });
  }

  Status GetModel(ServerContext* context, const v1::GetModelRequest* request,
                  v1::ModelSummary* response) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return Reply(core_.models.Get(tenant, *request), response);
    });
  }

  Status ListModels(ServerContext* context, const v1::ListModelsRequest* request,
                    v1::ListModelsResponse* response) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return Reply(core_.models.List(tenant, *request), response);
    });
  }

  Status DeleteModel(ServerContext* context, const v1::DeleteModelRequest* request,
                     Empty* /*response*/) override {
    return Handle(context, __func__, Access::kWrite,
                  [&](Tenant tenant) { return core_.models.Delete(tenant, *request); });
  }

  Status ReadModel(ServerContext* context, const v1::ReadModelRequest* request,
                   ServerWriter<v1::ReadModelResponse>* stream) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return core_.models.Read(tenant, *request, SinkOf(stream));
    });
  }

  Status ImportModel(ServerContext* context, ServerReader<v1::ImportModelRequest>* stream,
                     v1::ModelSummary* response) override {
    return Handle(context, __func__, Access::kWrite, [&](Tenant tenant) {
      return Reply(core_.models.Import(tenant, SourceOf(context, stream)), response);
    });
  }

  Status AssessModel(ServerContext* context, const v1::AssessModelRequest* request,
                     v1::AssessModelResponse* response) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return Reply(
          server::AssessModel(core_.models, core_.datasets, core_.transfers, tenant, *request),
          response);
    });
  }

  Status Predict(ServerContext* context, const v1::PredictRequest* request,
                 v1::PredictResponse* response) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return Reply(server::Predict(core_.models, tenant, *request), response);
    });
  }

  Status StreamPredict(
      ServerContext* context,
      grpc::ServerReaderWriter<v1::PredictResponse, v1::PredictRequest>* stream) override {
    return Handle(context, __func__, Access::kRead, [&](Tenant tenant) {
      return server::StreamPredict(core_.models, core_.options.limits, tenant,
                                   SourceOf(context, stream), SinkOf(stream));
    });
  }

 private:
  absl::Status AuthorizeAndCall(const ServerContext& context, Access access,
                                absl::FunctionRef<absl::Status(Tenant)> call) {
    absl::string_view header;
    const auto& metadata = context.client_metadata();
    if (const auto entry = metadata.find("authorization"); entry != metadata.end()) {
      header = {entry->second.data(), entry->second.size()};
    }
    ASSIGN_OR_RETURN(const std::string tenant, core_.tokens.Authorize(header, access));
    return Contain([&] { return call(tenant); });
  }

  // The one place where a call is authorised and counted, and where a status becomes gRPC's.
  Status Handle(ServerContext* context, const char* method, Access access,
                absl::FunctionRef<absl::Status(Tenant)> call) {
    const absl::Time start = absl::Now();
    const absl::Status status = AuthorizeAndCall(*context, access, call);
    core_.metrics.CallEnded(method, status.code(), absl::Now() - start);
    if (status.ok()) return Status::OK;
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
};

}  // namespace

std::unique_ptr<grpc::Service> MakeHandlers(Core& core) { return std::make_unique<Handlers>(core); }

}  // namespace grouppath::server
