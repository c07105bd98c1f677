// Cuts a message of any size into parts that a stock client accepts.

#ifndef GROUPPATH_SERVER_CONVERT_SPLIT_H_
#define GROUPPATH_SERVER_CONVERT_SPLIT_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"

namespace grouppath::server {

// Serialised messages of the same type, which merge back into `message`. Each has about kPartBytes
// at most, unless it is one string or one element of a list of messages, which cannot be cut; if
// such a one is too large for a reply, the result is INVALID_ARGUMENT.
absl::StatusOr<std::vector<std::string>> SplitMessage(const google::protobuf::Message& message);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_CONVERT_SPLIT_H_
