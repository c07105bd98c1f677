#include "tests/server/rpc/caller.h"

#include <stdexcept>
#include <thread>

namespace grouppath::server {
namespace {

std::shared_ptr<grpc::Channel> Dial(const std::string& address,
                                    const std::shared_ptr<grpc::ChannelCredentials>& credentials) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel(address, credentials, arguments);
}

std::unique_ptr<Server> StartIn(const Sandbox& sandbox, ServerOptions options) {
  if (options.store.empty()) options.store = sandbox.Path("store.db");
  options.listen = options.http = "127.0.0.1:0";
  return Must(Server::Start(options));
}

}  // namespace

Served::Served(ServerOptions options)
    : server(StartIn(sandbox, std::move(options))), caller(server->GrpcAddress()) {}

Caller::Caller(const std::string& address, std::string token,
               const std::shared_ptr<grpc::ChannelCredentials>& credentials)
    : channel(Dial(address, credentials)), token_(std::move(token)) {}

std::unique_ptr<grpc::ClientContext> Caller::Context() const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (!token_.empty()) context->AddMetadata("authorization", "Bearer " + token_);
  return context;
}

absl::StatusOr<Transcript> Caller::Fit(const v1::FitRequest& request) {
  const auto context = Context();
  const auto stream = stub.Fit(context.get(), request);
  Transcript seen;
  for (v1::FitEvent event; stream->Read(&event);) seen.Add(event);
  absl::Status status = FromGrpc(stream->Finish());
  if (!status.ok()) return status;
  return seen;
}

absl::Status Caller::Watch(const std::string& fit, Transcript& seen,
                           const std::function<bool()>& enough) {
  v1::WatchFitRequest request;
  request.set_fit(fit);
  request.set_after_sequence(seen.sequence);
  const auto context = Context();
  const auto stream = stub.WatchFit(context.get(), request);
  for (v1::FitEvent event; stream->Read(&event);) {
    seen.Add(event);
    if (!enough()) continue;
    context->TryCancel();
    return absl::OkStatus();
  }
  return FromGrpc(stream->Finish());
}

absl::StatusOr<v1::Dataset> Caller::Upload(v1::Data data) {
  const std::string values = std::exchange(*data.mutable_x()->mutable_packed_values(), "");
  std::vector<v1::UploadDatasetRequest> requests(1);
  *requests[0].mutable_part() = std::move(data);
  for (std::size_t sent = 0; sent < values.size(); sent += 999'999) {
    requests.emplace_back().mutable_part()->mutable_x()->set_packed_values(
        values.substr(sent, 999'999));
  }
  return Send(&Stub::UploadDataset, requests);
}

absl::StatusOr<std::vector<v1::Model>> Caller::ReadParts(const std::string& request_text) {
  const auto context = Context();
  const auto stream = stub.ReadModel(context.get(), Proto<v1::ReadModelRequest>(request_text));
  std::vector<v1::Model> parts;
  for (v1::ReadModelResponse response; stream->Read(&response);) parts.push_back(response.part());
  absl::Status status = FromGrpc(stream->Finish());
  if (!status.ok()) return status;
  return parts;
}

absl::StatusOr<v1::Model> Caller::Read(const std::string& model) {
  const absl::StatusOr<std::vector<v1::Model>> parts = ReadParts("model: '" + model + "'");
  if (!parts.ok()) return parts.status();
  v1::Model whole;
  for (const v1::Model& part : *parts) whole.MergeFrom(part);
  google::protobuf::RepeatedPtrField<v1::PathPoint> pieces;
  pieces.Swap(whole.mutable_points());
  for (const v1::PathPoint& piece : pieces) {
    if (whole.points().empty() || piece.index() != whole.points().rbegin()->index())
      whole.add_points();
    whole.mutable_points()->rbegin()->MergeFrom(piece);
  }
  return whole;
}

absl::StatusOr<v1::ModelSummary> Caller::Import(const std::vector<v1::Model>& parts,
                                                const std::string& first) {
  std::vector<v1::ImportModelRequest> requests;
  for (const v1::Model& part : parts) {
    requests.push_back(Proto<v1::ImportModelRequest>(requests.empty() ? first : ""));
    *requests.back().mutable_part() = part;
  }
  return Send(&Stub::ImportModel, requests);
}

absl::StatusOr<std::vector<v1::PredictResponse>> Caller::StreamPredict(
    const std::vector<v1::PredictRequest>& requests) {
  const auto context = Context();
  const auto stream = stub.StreamPredict(context.get());
  std::vector<v1::PredictResponse> responses;
  {
    const std::jthread writer([&] {
      for (const v1::PredictRequest& request : requests) stream->Write(request);
      stream->WritesDone();
    });
    for (v1::PredictResponse response; stream->Read(&response);) responses.push_back(response);
  }
  absl::Status status = FromGrpc(stream->Finish());
  if (!status.ok()) return status;
  return responses;
}

v1::Model Caller::FitModel(const v1::FitRequest& request) {
  const v1::FitJob job = Must(Fit(request)).Job();
  if (job.state() != v1::FIT_STATE_SUCCEEDED) throw std::runtime_error(job.DebugString());
  return Must(Read(job.id()));
}

v1::PredictRequest PredictionOf(const v1::Matrix& x, const std::string& text) {
  auto request = Proto<v1::PredictRequest>(text);
  *request.mutable_x() = x;
  return request;
}

}  // namespace grouppath::server
