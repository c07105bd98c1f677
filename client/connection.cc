#include "client/connection.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <cerrno>
#include <condition_variable>
#include <fstream>
#include <mutex>
#include <optional>
#include <random>
#include <sstream>
#include <system_error>
#include <thread>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "client/loopback.h"
#include "client/retry_policy.h"
#include "model/common/status_macros.h"

namespace grouppath::client {
namespace {

constexpr int kPatienceWithoutHeartbeat = 10;

// Caps a wait at ten years, so that an infinite one does not overflow a clock.
std::chrono::milliseconds Finite(Seconds wait) {
  return std::chrono::ceil<std::chrono::milliseconds>(
      std::min<Seconds>(wait, std::chrono::years(10)));
}

// Returns false, early, on a stop request.
bool Sleep(Seconds length, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  return !std::condition_variable_any().wait_for(lock, stop, Finite(length),
                                                 [&] { return stop.stop_requested(); });
}

absl::Status ReadPem(const std::string& path, std::string& pem) {
  if (path.empty()) return absl::OkStatus();
  const std::ifstream file(path);
  if (!file) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot read ", path, ": ", std::generic_category().message(errno)));
  }
  std::ostringstream text;
  text << file.rdbuf();
  pem = text.str();
  if (!absl::StrContains(pem, "-----BEGIN ")) {
    return absl::InvalidArgumentError(absl::StrCat(path, " is not a PEM file"));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Credentials(
    const ClientOptions& options) {
  if (options.client_cert.empty() != options.client_key.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key must be given together");
  }
  if (!options.tls && options.tls_ca.empty() && options.client_cert.empty()) {
    return grpc::InsecureChannelCredentials();
  }
  grpc::SslCredentialsOptions tls;
  absl::Status status = ReadPem(options.tls_ca, tls.pem_root_certs);
  status.Update(ReadPem(options.client_cert, tls.pem_cert_chain));
  status.Update(ReadPem(options.client_key, tls.pem_private_key));
  if (!status.ok()) return status;
  return grpc::SslCredentials(tls);
}

// A channel keeps the cause of its failure to itself until a call asks.
std::string WhyNotConnected(const std::shared_ptr<grpc::Channel>& channel) {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::milliseconds(200));
  v1::FitJob job;
  const grpc::Status status = Connection::Stub(channel).GetFit(&context, {}, &job);
  if (status.error_code() == grpc::StatusCode::DEADLINE_EXCEEDED) return "no answer";
  // Its form is "failed to connect to all addresses; last error: CODE: ADDRESS: CAUSE".
  std::string message = status.error_message();
  const size_t cause = message.rfind(": ");
  if (cause == std::string::npos || !absl::StartsWith(message, "failed to connect")) return message;
  return message.substr(cause + 2);
}

// The trailer is that of gRPC's own design for retries (gRFC A6), where one that cannot be read
// means not to try again.
std::optional<Seconds> Pushback(const grpc::ClientContext& context) {
  const auto& trailers = context.GetServerTrailingMetadata();
  const auto found = trailers.find("grpc-retry-pushback-ms");
  if (found == trailers.end()) return std::nullopt;
  std::int64_t milliseconds = 0;
  if (!absl::SimpleAtoi({found->second.data(), found->second.size()}, &milliseconds)) {
    milliseconds = -1;
  }
  return std::chrono::milliseconds(milliseconds);
}

}  // namespace

absl::StatusOr<std::shared_ptr<grpc::Channel>> Connection::OpenChannel(
    const std::string& address, const ClientOptions& options) {
  if (absl::StartsWith(address, "http://") || absl::StartsWith(address, "https://") ||
      !absl::StrContains(address, ':')) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the server's address is \"", address, "\", but must be HOST:PORT, as in localhost:50051"));
  }
  ASSIGN_OR_RETURN(const auto credentials, Credentials(options));

  grpc::ChannelArguments arguments;
  // By default gRPC would wait up to two minutes before it looked for a restarted server.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // Its own retries would keep a copy of what is sent.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  // To a web proxy that the environment names, loopback would be its own.
  if (IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  std::shared_ptr<grpc::Channel> channel =
      grpc::CreateCustomChannel(address, credentials, arguments);
  if (!channel->WaitForConnected(std::chrono::system_clock::now() +
                                 Finite(options.connect_timeout))) {
    return absl::UnavailableError(
        absl::StrCat("cannot reach a server at ", address, ": ", WhyNotConnected(channel)));
  }
  return channel;
}

Connection::Connection(const std::shared_ptr<grpc::Channel>& channel, ClientOptions options)
    : stub_(v1::GroupPathService::NewStub(channel)), options_(std::move(options)) {}

absl::Status Connection::Try(CallKind kind, absl::FunctionRef<grpc::Status(Stub&, Attempt&)> call,
                             Attempt& attempt, const std::stop_token& stop) const {
  if (!options_.token.empty()) {
    attempt.context.AddMetadata("authorization", "Bearer " + options_.token);
  }
  const std::stop_callback on_stop(stop, [&] { attempt.context.TryCancel(); });

  const Seconds patience = options_.silence_timeout *
                           (kind == CallKind::kStreamWithHeartbeat ? 1 : kPatienceWithoutHeartbeat);
  std::atomic<bool> silent = false;
  std::jthread watchdog;
  if (kind == CallKind::kUnary) {
    attempt.context.set_deadline(std::chrono::system_clock::now() + Finite(patience));
  } else {
    watchdog = std::jthread([&](const std::stop_token& done) {
      constexpr int kChecks = 8;
      for (int missed = 0; missed < kChecks;) {
        if (!Sleep(patience / kChecks, done)) return;
        missed = attempt.alive.exchange(false) ? 0 : missed + 1;
      }
      silent = true;
      attempt.context.TryCancel();
    });
  }

  const grpc::Status status = call(*stub_, attempt);
  if (silent && status.error_code() == grpc::StatusCode::CANCELLED) {
    return absl::UnavailableError("the server has gone silent");
  }
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

absl::Status Connection::Retry(CallKind kind, absl::FunctionRef<grpc::Status(Stub&, Attempt&)> call,
                               const std::stop_token& stop) const {
  RetryPolicy policy(options_.retry_timeout);
  for (bool may_have_acted = false;;) {
    Attempt attempt;
    attempt.follows_lost_reply = may_have_acted;
    TryResult result{.status = Try(kind, call, attempt, stop),
                     .pushback = Pushback(attempt.context),
                     .advanced = attempt.advanced};
    const std::optional<Seconds> pause = policy.PauseAfter(result);
    if (stop.stop_requested() && (pause || absl::IsUnavailable(result.status))) break;
    if (!pause) return result.status;
    if (policy.BeganFailing() && options_.on_retry) options_.on_retry(result.status);
    if (!Sleep(*pause, stop)) break;
    may_have_acted |= !result.pushback;
  }
  return absl::CancelledError("interrupted");
}

std::string NewRequestId() {
  std::random_device random;
  std::string id;
  for (int word = 0; word < 4; ++word) absl::StrAppend(&id, absl::Hex(random(), absl::kZeroPad8));
  return id;
}

}  // namespace grouppath::client
