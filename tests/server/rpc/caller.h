// A stock gRPC client, with its default limit of 4 MiB on each reply.

#ifndef GROUPPATH_TESTS_SERVER_RPC_CALLER_H_
#define GROUPPATH_TESTS_SERVER_RPC_CALLER_H_

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "grouppath/v1/service.grpc.pb.h"
#include "grpcpp/grpcpp.h"
#include "server/options.h"
#include "server/server.h"
#include "tests/server/kit/expect.h"
#include "tests/server/kit/problems.h"
#include "tests/server/kit/sandbox.h"

namespace grouppath::server {

using Stub = v1::GroupPathService::Stub;

inline absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<Code>(status.error_code()), status.error_message()};
}

class Caller {
 public:
  explicit Caller(const std::string& address, std::string token = "",
                  const std::shared_ptr<grpc::ChannelCredentials>& credentials =
                      grpc::InsecureChannelCredentials());

  [[nodiscard]] std::unique_ptr<grpc::ClientContext> Context() const;

  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const std::type_identity_t<Request>& request) {
    Response response;
    absl::Status status = FromGrpc((stub.*method)(Context().get(), request, &response));
    if (!status.ok()) return status;
    return response;
  }

  // `text` is the request in Protocol Buffers' text format.
  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const std::string& text) {
    return Call(method, Proto<Request>(text));
  }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Send(
      std::unique_ptr<grpc::ClientWriter<Request>> (Stub::*method)(grpc::ClientContext*, Response*),
      const std::vector<std::type_identity_t<Request>>& requests) {
    Response response;
    const auto context = Context();
    const auto stream = (stub.*method)(context.get(), &response);
    for (const Request& request : requests) stream->Write(request);
    stream->WritesDone();
    absl::Status status = FromGrpc(stream->Finish());
    if (!status.ok()) return status;
    return response;
  }

  absl::StatusOr<Transcript> Fit(const v1::FitRequest& request);
  // Resumes after what `seen` has, and hangs up early once `enough` holds.
  absl::Status Watch(
      const std::string& fit, Transcript& seen,
      const std::function<bool()>& enough = [] { return false; });
  // Sends the values of x, which must be packed, in parts that end in the middle of a number.
  absl::StatusOr<v1::Dataset> Upload(v1::Data data);
  absl::StatusOr<std::vector<v1::Model>> ReadParts(const std::string& request_text);
  absl::StatusOr<v1::Model> Read(const std::string& model);
  absl::StatusOr<v1::ModelSummary> Import(const std::vector<v1::Model>& parts,
                                          const std::string& first = "");
  absl::StatusOr<std::vector<v1::PredictResponse>> StreamPredict(
      const std::vector<v1::PredictRequest>& requests);

  // Fits and reads back; ends the test unless the fit succeeds.
  v1::Model FitModel(const v1::FitRequest& request);

  const std::shared_ptr<grpc::Channel> channel;
  Stub stub{channel};

 private:
  const std::string token_;
};

// A server on loopback ports and a store of its own, and a caller of it.
struct Served {
  explicit Served(ServerOptions options = {});

  Sandbox sandbox;
  std::unique_ptr<Server> server;
  Caller caller;
};

v1::PredictRequest PredictionOf(const v1::Matrix& x, const std::string& text);

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_RPC_CALLER_H_
