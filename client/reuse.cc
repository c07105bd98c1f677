#include "client/reuse.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/data/digest.h"
#include "model/data/matrix.h"
#include "model/message_parts.h"

namespace grouppath::client {
namespace {

// Of a matrix of doubles.
bool HasGaps(const v1::Matrix& matrix) {
  const std::string& packed = matrix.packed_values();
  for (size_t end = sizeof(double); end <= packed.size(); end += sizeof(double)) {
    double value = 0;
    std::memcpy(&value, &packed[end - sizeof value], sizeof value);
    if (std::isnan(value)) return true;
  }
  return std::ranges::any_of(matrix.values(), [](double value) { return std::isnan(value); });
}

}  // namespace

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

absl::Status FirstReleaseError(absl::string_view lack) {
  return absl::FailedPreconditionError(
      absl::StrCat("the server is of release 0.1.0, which ", lack, "; upgrade it"));
}

bool IsNewer(const v1::Data& data) {
  return data.x().has_compact() || HasGaps(data.x()) || HasGaps(data.y());
}

bool RefusedAsNewer(const Connection& connection, const v1::Data& data,
                    const absl::Status& refusal) {
  return absl::IsInvalidArgument(refusal) && IsNewer(data) && IsFirstRelease(connection);
}

absl::Status AdaptToFirstRelease(v1::Data& data, const UploadOptions& options) {
  v1::Matrix& x = *data.mutable_x();
  if (x.compact().has_file()) return FirstReleaseError("cannot read a file in place");
  if (options.rest_of_x) {
    RETURN_IF_ERROR(options.rest_of_x([&](v1::Matrix& more) {
      // Merging appends lists, but would replace bytes.
      const auto append = [](std::string* from, std::string* to) {
        to->append(std::exchange(*from, {}));
      };
      append(more.mutable_packed_values(), x.mutable_packed_values());
      if (more.has_compact())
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
  RETURN_IF_ERROR(model::Widen(x));
  return IsNewer(data) ? FirstReleaseError("takes no missing values") : absl::OkStatus();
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
