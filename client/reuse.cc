#include "client/reuse.h"

#include <utility>

#include "model/common/status_macros.h"
#include "model/data/digest.h"
#include "model/data/matrix.h"
#include "model/message_parts.h"

namespace grouppath::client {

absl::Status ForEachPart(const v1::Data& data, const UploadOptions& options, v1::Data& part,
                         absl::FunctionRef<bool()> send) {
  if (!model::SendInParts(data, part, send) || !options.rest_of_x) return absl::OkStatus();
  return options.rest_of_x([&](v1::Matrix& more) {
    part.Clear();
    part.mutable_x()->Swap(&more);
    return send();
  });
}

bool IsFirstRelease(const Connection& connection) {
  // A later release refuses this empty request, and stores nothing.
  return absl::IsUnimplemented(
      connection.Call(&Connection::Stub::ReuseDataset, v1::ReuseDatasetRequest()).status());
}

bool RefusedAsCompact(const Connection& connection, const v1::Data& data,
                      const absl::Status& refusal) {
  return data.x().has_compact() && absl::IsInvalidArgument(refusal) && IsFirstRelease(connection);
}

absl::Status WidenForFirstRelease(v1::Data& data, const UploadOptions& options) {
  v1::Matrix& x = *data.mutable_x();
  if (x.compact().has_file()) {
    return absl::FailedPreconditionError(
        "the server is of release 0.1.0, which cannot read a file in place; upgrade it");
  }
  if (options.rest_of_x) {
    RETURN_IF_ERROR(options.rest_of_x([&](v1::Matrix& more) {
      // Merging appends lists, but would replace bytes.
      const auto append = [](std::string* from, std::string* to) {
        to->append(std::exchange(*from, {}));
      };
      append(more.mutable_packed_values(), x.mutable_packed_values());
      append(more.mutable_compact()->mutable_values(), x.mutable_compact()->mutable_values());
      if (more.has_sparsity()) {
        v1::Sparsity& from = *more.mutable_sparsity();
        append(from.mutable_packed_starts(), x.mutable_sparsity()->mutable_packed_starts());
        append(from.mutable_packed_indices(), x.mutable_sparsity()->mutable_packed_indices());
      }
      x.MergeFrom(more);
      return true;
    }));
  }
  return model::Widen(x);
}

absl::StatusOr<Reuse> ReuseIfStored(const Connection& connection, const v1::Data& data,
                                    const UploadOptions& options, const std::string& request_id,
                                    const std::stop_token& stop) {
  // In parts, so that a stop need not wait for gigabytes to be hashed.
  model::DataDigest digest;
  v1::Data part;
  RETURN_IF_ERROR(ForEachPart(data, options, part, [&] {
    digest.Add(part);
    return !stop.stop_requested();
  }));
  if (stop.stop_requested()) return absl::CancelledError("interrupted");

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
  if (status.ok()) return Reuse{.stored = std::move(dataset)};
  if (absl::IsNotFound(status)) return Reuse();
  // Release 0.1.0 does not have the call.
  if (absl::IsUnimplemented(status)) return Reuse{.first_release = true};
  return status;
}

}  // namespace grouppath::client
