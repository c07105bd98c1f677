// Decides which waiting fit a replica may start, and gives it memory.
//
// Workers and memory go to whoever asks first, so a lone tenant can have them all, and a running
// fit is never stopped. So that others need not wait for it, a replica has spare workers and spare
// memory, which only a tenant with less than its share can use.

#ifndef SERVER_JOBS_ADMISSION_H_
#define SERVER_JOBS_ADMISSION_H_

#include <cstdint>
#include <memory>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/time/time.h"
#include "model/common/memory_budget.h"
#include "server/store/queue.h"

namespace grouppath::server {

// One look at the queue.
class Admission {
 public:
  // A fit takes what is spare only once it has waited this long. By then every idle replica has
  // looked at the queue twice, and a short fit ahead of it has ended.
  static constexpr absl::Duration kWaitBeforeSpare = absl::Milliseconds(500);

  // What a replica has.
  struct Capacity {
    int workers;
    int max_workers_per_tenant;
    MemoryBudget& memory;
    MemoryBudget& spare_memory;
  };

  // What one tenant holds there.
  struct Holding {
    // On its fits and their folds.
    int workers = 0;
    std::int64_t memory_bytes = 0;
    // Whether it has a fit that must run with no other beside it.
    bool alone = false;
  };
  using Holdings = absl::flat_hash_map<std::string, Holding>;

  // What the admitted fit was given.
  struct Grant {
    std::shared_ptr<Reservation> memory;
    Holding holding;
    bool spare_worker = false;
    bool spare_memory = false;
  };

  // `holdings` has only the tenants that hold something.
  Admission(const Capacity& capacity, Holdings holdings);

  // Whether there is a worker for `job`.
  bool HasWorker(const WaitingJob& job);
  // Reserves the memory for a `job` that has a worker, if there is any for it.
  bool Reserve(const WaitingJob& job);

  // After Reserve has returned true.
  [[nodiscard]] const Grant& Granted() const { return grant_; }
  // Otherwise: the memory that the first job is waiting for, or 0 if none is.
  [[nodiscard]] std::int64_t AwaitedBytes() const { return awaited_bytes_; }
  // How many tenants were denied a worker because of what they already hold.
  [[nodiscard]] int LimitedTenants() const { return static_cast<int>(limited_.size()); }

 private:
  [[nodiscard]] Holding HeldBy(const std::string& tenant) const;
  [[nodiscard]] bool MayUseSpareMemory(const WaitingJob& job) const;
  bool TryGrant(const WaitingJob& job, MemoryBudget& budget, std::int64_t bytes);

  const Capacity capacity_;
  const Holdings holdings_;
  int held_workers_ = 0;
  // Set while a fit that must be alone is running, or waits only for fits in spare memory.
  bool spare_memory_closed_ = false;
  absl::flat_hash_set<std::string> limited_;
  std::int64_t awaited_bytes_ = 0;
  Grant grant_;
};

}  // namespace grouppath::server

#endif  // SERVER_JOBS_ADMISSION_H_
