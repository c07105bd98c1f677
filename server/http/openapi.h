// The OpenAPI 3 description of the HTTP port, made of the routes and the protos' comments.

#ifndef SERVER_HTTP_OPENAPI_H_
#define SERVER_HTTP_OPENAPI_H_

#include <string>
#include <string_view>

namespace grouppath::server::http {

const std::string& OpenApi();

// A FileDescriptorSet of dashboard.proto and all that it imports, with the comments that generated
// code lacks. The build makes this function.
std::string_view CommentedProtos();

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_OPENAPI_H_
