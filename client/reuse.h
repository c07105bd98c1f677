// Spares the upload of data that the service has already, and tells an old service from a new one.

#ifndef CLIENT_REUSE_H_
#define CLIENT_REUSE_H_

#include <optional>
#include <stop_token>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/connection.h"
#include "grouppath/client.h"

namespace grouppath::client {

// As model::SendInParts, and then the rest of x. It is OK too if `send` ended it.
absl::Status ForEachPart(const v1::Data& data, const UploadOptions& options, v1::Data& part,
                         absl::FunctionRef<bool()> send);

struct Reuse {
  // A new data set of the data, or none if it has to be sent.
  std::optional<v1::Dataset> stored;
  // Whether the service is of release 0.1.0, which knows no compact values.
  bool first_release = false;
};

absl::StatusOr<Reuse> ReuseIfStored(const Connection& connection, const v1::Data& data,
                                    const UploadOptions& options, const std::string& request_id,
                                    const std::stop_token& stop = {});

// Asks the service whether it is of that release.
bool IsFirstRelease(const Connection& connection);

// FAILED_PRECONDITION, for a service of that release. `lack` completes "which".
absl::Status FirstReleaseError(absl::string_view lack);

// Whether `data` has compact or missing values, which that release refuses.
bool IsNewer(const v1::Data& data);

// Whether `refusal`, of a request with this `data`, only says that the service is of that release.
bool RefusedAsNewer(const Connection& connection, const v1::Data& data,
                    const absl::Status& refusal);

// Gives x, with any rest of it, as doubles. FAILED_PRECONDITION if it is to be read in place, or
// if the data has a missing value.
absl::Status AdaptToFirstRelease(v1::Data& data, const UploadOptions& options = {});

}  // namespace grouppath::client

#endif  // CLIENT_REUSE_H_
