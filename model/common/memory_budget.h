// Shares a replica's memory among fits, uploads and imports.

#ifndef MODEL_COMMON_MEMORY_BUDGET_H_
#define MODEL_COMMON_MEMORY_BUDGET_H_

#include <atomic>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace grouppath {

// Thread-safe.
class MemoryBudget {
 public:
  explicit MemoryBudget(std::int64_t total) : total_(total), free_(total) {}

  [[nodiscard]] std::int64_t Total() const { return total_; }
  [[nodiscard]] std::int64_t Free() const { return free_; }

  // INVALID_ARGUMENT if `what` could not have `bytes` even with nothing else running.
  absl::Status CheckEverFits(absl::string_view what, std::int64_t bytes) const;

 private:
  friend class Reservation;

  const std::int64_t total_;
  std::atomic<std::int64_t> free_;
};

// One task's share of a budget, which it gives back when destroyed.
class Reservation {
 public:
  explicit Reservation(MemoryBudget& budget) : budget_(budget) {}
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;
  ~Reservation() { budget_.free_ += bytes_; }

  // Changes nothing and returns false if the budget has no room.
  [[nodiscard]] bool TryResize(std::int64_t bytes);

  // As TryResize, with RESOURCE_EXHAUSTED if there may be room later.
  absl::Status Resize(absl::string_view what, std::int64_t bytes);

 private:
  MemoryBudget& budget_;
  std::int64_t bytes_ = 0;
};

}  // namespace grouppath

#endif  // MODEL_COMMON_MEMORY_BUDGET_H_
