// Spares the upload of data that the service has already.

#ifndef CLIENT_REUSE_H_
#define CLIENT_REUSE_H_

#include <optional>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "client/connection.h"
#include "grouppath/client.h"

namespace grouppath::client {

// A new data set of `data`, or none if it has to be sent.
absl::StatusOr<std::optional<v1::Dataset>> ReuseIfStored(const Connection& connection,
                                                         const v1::Data& data,
                                                         const UploadOptions& options,
                                                         const std::string& request_id,
                                                         const std::stop_token& stop = {});

}  // namespace grouppath::client

#endif  // CLIENT_REUSE_H_
