#include "model/common/memory_budget.h"

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"

namespace grouppath {

absl::Status MemoryBudget::CheckEverFits(absl::string_view what, std::int64_t bytes) const {
  if (bytes <= total_) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(what, " needs about ", ByteSize(bytes),
                                                 " of memory, but this server has only ",
                                                 ByteSize(total_), " for such work"));
}

bool Reservation::TryResize(std::int64_t bytes) {
  const std::int64_t more = bytes - bytes_;
  std::int64_t free = budget_.free_;
  do {
    if (more > free) return false;
  } while (!budget_.free_.compare_exchange_weak(free, free - more));
  bytes_ = bytes;
  return true;
}

absl::Status Reservation::Resize(absl::string_view what, std::int64_t bytes) {
  RETURN_IF_ERROR(budget_.CheckEverFits(what, bytes));
  if (TryResize(bytes)) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat("other work holds the ", ByteSize(bytes),
                                                   " of memory that ", what,
                                                   " needs; try again later"));
}

}  // namespace grouppath
