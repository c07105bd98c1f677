// The one budget on which everything that grows with load draws, and each tenant's part of it.

#ifndef SERVER_RUNTIME_MEMORY_H_
#define SERVER_RUNTIME_MEMORY_H_

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "model/common/memory_budget.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// What memory is charged for.
enum class Use { kCalls, kRequests, kReplies, kData, kModels, kPoints };
// In the same order, as the metrics name them.
inline constexpr std::array kUseNames = {"calls", "requests", "replies",
                                         "data",  "models",   "points"};

// What a charge does when there is no room, and no cache can make any.
enum class IfFull {
  kRefuse,
  // Waits for as long as memory keeps being given back, up to half a minute.
  kWait,
};

// A tenant that holds much cannot evict what another has used this recently.
inline constexpr absl::Duration kRecentUse = absl::Seconds(10);

// A holder of memory that can give some up at any time.
class Evictable {
 public:
  // Drops the least recently used value that nobody is using, if it was last used before `before`.
  // Unless `tenant` is null, only that tenant's values count. Returns whether it dropped one.
  virtual bool Evict(const std::string* tenant, absl::Time before) = 0;

 protected:
  ~Evictable() = default;
};

// Running fits reserve from `fits`. All else is charged here, and borrows from `fits` once its own
// part is full. Thread-safe, and must outlive its charges.
class Memory {
 public:
  struct Sizes {
    std::int64_t own = 0;
    std::int64_t per_tenant = 0;
    // So much of `own` is left for tenants that hold under half of this, and so much of `fits` is
    // never borrowed. Thus one tenant's load stops neither another's small calls nor small fits.
    std::int64_t headroom = 0;
  };

  struct Usage {
    std::array<std::int64_t, kUseNames.size()> by_use{};
    std::int64_t borrowed = 0;
  };

  Memory(const Sizes& sizes, MemoryBudget& fits) : sizes_(sizes), fits_(fits), borrowed_(fits) {}

  void Add(Evictable& cache);
  void Remove(Evictable& cache);

  // Whether a charge has just had to wait for memory of which `tenant` holds much.
  bool IsWanted(const std::string& tenant);
  // The same, or whether the tenant holds much while fits go without memory that they have lent.
  bool IsScarce(const std::string& tenant);
  Usage CurrentUsage();
  // From now on, no charge waits.
  void Close();

 private:
  friend class Charge;

  struct Account {
    std::int64_t bytes = 0;
    std::int64_t request_bytes = 0;
    absl::Time wanted = absl::InfinitePast();
  };
  enum class Lack { kNothing, kTurn, kTenant, kReplica };
  struct Need {
    Account& account;
    const std::string& tenant;
    Use use;
    std::int64_t held;
    std::int64_t more;
  };

  Account& AccountOf(const std::string& tenant);
  // The most that one charge can ever have.
  [[nodiscard]] std::int64_t Largest() const;
  [[nodiscard]] bool IsModest(std::int64_t bytes) const { return bytes <= sizes_.headroom / 2; }

  Lack TryTake(const Need& need);
  Lack TakeOrEvict(const Need& need);
  bool Evict(const std::string* tenant, absl::Time before);
  absl::Status Take(const Need& need, absl::string_view what, IfFull if_full,
                    absl::FunctionRef<absl::Status()> check);
  void Give(Account& account, Use use, std::int64_t bytes);
  void Book(Account& account, Use use, std::int64_t change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  // Borrows, or gives back, so that `bytes` are covered. False if the fits cannot spare that.
  bool Cover(std::int64_t bytes) ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  const Sizes sizes_;
  MemoryBudget& fits_;

  // It is held while a cache frees a value, so it comes before `monitor_`.
  Monitor evicting_;
  std::vector<Evictable*> caches_ ABSL_GUARDED_BY(evicting_);

  Monitor monitor_;
  std::map<std::string, Account> accounts_ ABSL_GUARDED_BY(monitor_);
  std::int64_t used_ ABSL_GUARDED_BY(monitor_) = 0;
  Usage usage_ ABSL_GUARDED_BY(monitor_);
  Reservation borrowed_ ABSL_GUARDED_BY(monitor_);
  absl::Time wanted_ ABSL_GUARDED_BY(monitor_) = absl::InfinitePast();
  // When a large amount was last given back.
  absl::Time freed_ ABSL_GUARDED_BY(monitor_) = absl::InfinitePast();
  bool closed_ ABSL_GUARDED_BY(monitor_) = false;
};

// Memory that a tenant holds, until the charge is destroyed. Charge first, and then allocate. One
// thread uses it at a time.
class Charge {
 public:
  Charge(Memory& memory, const std::string& tenant, Use use)
      : memory_(memory), tenant_(tenant), account_(memory.AccountOf(tenant)), use_(use) {}
  Charge(const Charge&) = delete;
  Charge& operator=(const Charge&) = delete;
  ~Charge() { ShrinkTo(0); }

  // On an error nothing changes. It is a refusal that names `what`: for good, as INVALID_ARGUMENT,
  // if there can never be room. An error from `check` ends a wait.
  absl::Status Resize(
      absl::string_view what, std::int64_t bytes, IfFull if_full = IfFull::kWait,
      absl::FunctionRef<absl::Status()> check = [] { return absl::OkStatus(); });
  // Does nothing if it holds less.
  void ShrinkTo(std::int64_t bytes);

  [[nodiscard]] std::int64_t Bytes() const { return bytes_; }

 private:
  Memory& memory_;
  const std::string tenant_;
  Memory::Account& account_;
  const Use use_;
  std::int64_t bytes_ = 0;
};

// A pointer to `value` that keeps `charge` for as long as any copy of it lives.
template <typename Value>
std::shared_ptr<const Value> WithCharge(std::shared_ptr<const Value> value,
                                        std::unique_ptr<Charge> charge) {
  using Both = std::pair<std::unique_ptr<Charge>, std::shared_ptr<const Value>>;
  const auto both = std::make_shared<Both>(std::move(charge), std::move(value));
  return {both, both->second.get()};
}

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_MEMORY_H_
