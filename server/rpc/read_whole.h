// Tells the proper end of a client's stream from the other reasons for which a read fails.

#ifndef GROUPPATH_SERVER_RPC_READ_WHOLE_H_
#define GROUPPATH_SERVER_RPC_READ_WHOLE_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "grpcpp/server_context.h"

namespace grouppath::server {

// Calls `read`, which reads into `message`, and answers as a Source does. gRPC's own answer is the
// same when the caller has finished, when it has gone, and when a message is too large or does not
// parse; and only the first may pass for a complete upload.
absl::StatusOr<bool> ReadWhole(const grpc::ServerContext& context,
                               google::protobuf::Message& message, absl::FunctionRef<bool()> read);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RPC_READ_WHOLE_H_
