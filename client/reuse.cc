#include "client/reuse.h"

#include "model/data/digest.h"
#include "model/message_parts.h"

namespace grouppath::client {

absl::StatusOr<std::optional<v1::Dataset>> ReuseIfStored(const Connection& connection,
                                                         const v1::Data& data,
                                                         const UploadOptions& options,
                                                         const std::string& request_id,
                                                         const std::stop_token& stop) {
  // In parts, so that a stop need not wait for gigabytes to be hashed.
  model::DataDigest digest;
  v1::Data part;
  const bool hashed = model::SendInParts(data, part, [&] {
    digest.Add(part);
    return !stop.stop_requested();
  });
  if (!hashed) return absl::CancelledError("interrupted");

  v1::ReuseDatasetRequest request;
  request.set_digest(digest.Finish());
  request.set_name(options.name);
  request.set_request_id(request_id);
  request.set_temporary(options.temporary);
  v1::Dataset dataset;
  absl::Status status = connection.Retry(
      CallKind::kUnary,
      [&](Connection::Stub& stub, Attempt& attempt) {
        return stub.ReuseDataset(&attempt.context, request, &dataset);
      },
      stop);
  if (status.ok()) return dataset;
  // Release 0.1.0 does not have the call.
  if (absl::IsNotFound(status) || absl::IsUnimplemented(status)) return std::nullopt;
  return status;
}

}  // namespace grouppath::client
