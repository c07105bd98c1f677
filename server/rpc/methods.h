// The methods that the gRPC port offers: those of the API, and gRPC's standard health and
// reflection.

#ifndef SERVER_RPC_METHODS_H_
#define SERVER_RPC_METHODS_H_

#include <string>

#include "google/protobuf/descriptor.h"
#include "server/calls/call.h"

namespace grouppath::server {

struct Method {
  const google::protobuf::MethodDescriptor* shape;
  const Call* call;
};

// By a path such as /grouppath.v1.GroupPathService/Fit. Null if there is none.
const Method* FindMethod(const std::string& path);

}  // namespace grouppath::server

#endif  // SERVER_RPC_METHODS_H_
