// The gRPC service: each handler names the access that it needs and makes one call to the core.

#ifndef GROUPPATH_SERVER_RPC_HANDLERS_H_
#define GROUPPATH_SERVER_RPC_HANDLERS_H_

#include <memory>

#include "grpcpp/impl/service_type.h"
#include "server/core.h"

namespace grouppath::server {

inline constexpr char kServiceName[] = "grouppath.v1.GroupPathService";

// Each call has a thread for as long as it lasts, so that the core can block.
std::unique_ptr<grpc::Service> MakeHandlers(Core& core);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RPC_HANDLERS_H_
