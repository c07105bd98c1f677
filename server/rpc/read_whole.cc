#include "server/rpc/read_whole.h"

#include <algorithm>

#include "absl/time/clock.h"
#include "google/protobuf/unknown_field_set.h"

namespace grouppath::server {

absl::StatusOr<bool> ReadWhole(const grpc::ServerContext& context,
                               google::protobuf::Message& message, absl::FunctionRef<bool()> read) {
  // Parsing clears this mark, so it survives only if no message came.
  constexpr int kMark = 1 << 28;
  message.Clear();
  google::protobuf::UnknownFieldSet& unknown =
      *message.GetReflection()->MutableUnknownFields(&message);
  unknown.AddVarint(kMark, 0);
  const absl::Time start = absl::Now();
  if (read()) return true;
  if (unknown.field_count() != 1 || unknown.field(0).number() != kMark) {
    return absl::InvalidArgumentError("a message does not parse; its text may not be valid UTF-8");
  }

  // On too large a message gRPC fails the read first, and another thread cancels the call a moment
  // later. Such a message takes long to arrive, whereas a proper end follows the last part at once;
  // so waiting as long again covers the one, and hardly delays the other.
  const absl::Duration took = absl::Now() - start;
  const absl::Time deadline =
      absl::Now() +
      (took < absl::Milliseconds(5) ? absl::ZeroDuration() : std::min(took, absl::Seconds(1)));
  while (!context.IsCancelled()) {
    if (absl::Now() >= deadline) return false;
    absl::SleepFor(absl::Milliseconds(1));
  }
  return absl::CancelledError("the caller has gone");
}

}  // namespace grouppath::server
