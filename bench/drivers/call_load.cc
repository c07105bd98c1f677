#include "bench/drivers/call_load.h"

#include <google/protobuf/empty.pb.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <future>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "model/common/status_macros.h"

namespace grouppath::bench {
namespace {

using Clock = std::chrono::steady_clock;
using Latencies = absl::StatusOr<std::vector<double>>;

// Both kinds of call go through this, so that the client costs them the same.
template <typename Response>
Latencies CallFor(double seconds, const std::shared_ptr<grpc::Channel>& channel,
                  const std::string& method, const google::protobuf::Message& request) {
  grpc::TemplatedGenericStub<google::protobuf::Message, Response> stub(channel);
  grpc::CompletionQueue queue;
  std::vector<double> latencies;
  const auto end = Clock::now() + std::chrono::duration<double>(seconds);
  for (auto start = Clock::now(); start < end; start = Clock::now()) {
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(10));
    Response response;
    grpc::Status status;
    const auto call = stub.PrepareUnaryCall(&context, method, request, &queue);
    call->StartCall();
    call->Finish(&response, &status, &response);
    void* tag = nullptr;
    bool ok = false;
    queue.Next(&tag, &ok);
    if (!status.ok()) return absl::InternalError(method + ": " + status.error_message());
    latencies.push_back(std::chrono::duration<double>(Clock::now() - start).count());
  }
  return latencies;
}

template <typename Caller>
absl::Status RunCallers(int callers, const Caller& caller, std::vector<double>& all) {
  std::vector<std::future<Latencies>> running(callers);
  for (auto& future : running) future = std::async(std::launch::async, caller);
  for (auto& future : running) {
    ASSIGN_OR_RETURN(const std::vector<double> latencies, future.get());
    all.insert(all.end(), latencies.begin(), latencies.end());
  }
  return absl::OkStatus();
}

std::string Summarize(const char* kind, std::vector<double>& latencies, double seconds) {
  std::ranges::sort(latencies);
  const std::size_t count = latencies.size();
  return absl::StrFormat("%1$s_rate=%2$.0f %1$s_p50=%3$.6f %1$s_p99=%4$.6f", kind, count / seconds,
                         latencies.at(count / 2), latencies.at(count * 99 / 100));
}

}  // namespace

absl::StatusOr<std::string> LoadServer(const std::string& address,
                                       const v1::PredictRequest& request, int callers,
                                       double seconds) {
  // The two kinds take turns, so that a drift in the machine's speed affects both.
  constexpr int kTurns = 10;
  const auto channel = grpc::CreateChannel(address, grpc::InsecureChannelCredentials());
  const auto check_health = [&] {
    // An empty message asks about the whole server.
    return CallFor<google::protobuf::Empty>(
        seconds / kTurns, channel, "/grpc.health.v1.Health/Check", google::protobuf::Empty());
  };
  const auto predict = [&] {
    return CallFor<v1::PredictResponse>(seconds / kTurns, channel,
                                        "/grouppath.v1.GroupPathService/Predict", request);
  };
  RETURN_IF_ERROR(predict().status());  // Connects, and brings the model into the cache.
  std::vector<double> health;
  std::vector<double> predictions;
  for (int turn = 0; turn < kTurns; ++turn) {
    RETURN_IF_ERROR(RunCallers(callers, check_health, health));
    RETURN_IF_ERROR(RunCallers(callers, predict, predictions));
  }
  return Summarize("health", health, seconds) + " " + Summarize("predict", predictions, seconds);
}

}  // namespace grouppath::bench
