// Calls any method by name, for those whose stubs are not at hand.

#ifndef GROUPPATH_TESTS_SERVER_RPC_RAW_CALL_H_
#define GROUPPATH_TESTS_SERVER_RPC_RAW_CALL_H_

#include <string>
#include <vector>

#include "grpcpp/support/sync_stream.h"
#include "tests/server/rpc/caller.h"

namespace grouppath::server {

inline constexpr char kHealthCheck[] = "/grpc.health.v1.Health/Check";
// HealthCheckResponse messages.
inline constexpr char kServing[] = "\x08\x01";
inline constexpr char kNotServing[] = "\x08\x02";

// Sends one serialised request, and returns the replies end to end. On the wire every kind of call
// is a stream in both directions.
inline absl::StatusOr<std::string> RawCall(const Caller& caller, const std::string& method,
                                           const std::string& request) {
  using Bytes = grpc::ByteBuffer;
  const auto context = caller.Context();
  const std::unique_ptr<grpc::ClientReaderWriter<Bytes, Bytes>> stream(
      grpc::internal::ClientReaderWriterFactory<Bytes, Bytes>::Create(
          caller.channel.get(), {method.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING},
          context.get()));
  const grpc::Slice slice(request);
  stream->WriteLast(Bytes(&slice, 1), {});
  std::string replies;
  for (Bytes reply; stream->Read(&reply);) {
    std::vector<grpc::Slice> slices;
    Must(FromGrpc(reply.Dump(&slices)));
    for (const grpc::Slice& piece : slices) replies.append(piece.begin(), piece.end());
  }
  absl::Status status = FromGrpc(stream->Finish());
  if (!status.ok()) return status;
  return replies;
}

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_RPC_RAW_CALL_H_
