#include "server/runtime/memory.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

// More than this is large. Small charges go ahead of large ones, and wake no waiter when they end.
constexpr std::int64_t kSmallBytes = 1 << 20;
// A waiter gives up after this long in which nothing large was given back. It is longer than a
// stalled call may keep memory that is wanted.
constexpr absl::Duration kLongestStandstill = absl::Seconds(3);
constexpr absl::Duration kLongestWait = absl::Seconds(30);
// Fits end, and cached values fall idle, without waking anybody.
constexpr absl::Duration kLookAgain = absl::Milliseconds(200);
constexpr absl::Duration kWantedFor = absl::Seconds(1);

}  // namespace

void Memory::Add(Evictable& cache) {
  const MonitorLock lock(evicting_);
  caches_.push_back(&cache);
}

void Memory::Remove(Evictable& cache) {
  const MonitorLock lock(evicting_);
  std::erase(caches_, &cache);
}

bool Memory::IsWanted(const std::string& tenant) {
  const absl::Time since = absl::Now() - kWantedFor;
  const MonitorLock lock(monitor_);
  const Account& account = accounts_[tenant];
  return account.wanted > since || (wanted_ > since && !IsModest(account.bytes));
}

bool Memory::IsScarce(const std::string& tenant) {
  if (IsWanted(tenant)) return true;
  const MonitorLock lock(monitor_);
  return usage_.borrowed > 0 && !IsModest(accounts_[tenant].bytes);
}

Memory::Usage Memory::CurrentUsage() {
  const MonitorLock lock(monitor_);
  return usage_;
}

void Memory::Close() {
  const MonitorLock lock(monitor_);
  closed_ = true;
  monitor_.NotifyAll();
}

Memory::Account& Memory::AccountOf(const std::string& tenant) {
  const MonitorLock lock(monitor_);
  return accounts_[tenant];
}

std::int64_t Memory::Largest() const {
  // A sixteenth stays for the tenant's small calls, such as the one that cancels its work.
  return std::min(sizes_.per_tenant - (sizes_.per_tenant / 16),
                  sizes_.own + fits_.Total() - (2 * sizes_.headroom));
}

bool Memory::Cover(std::int64_t bytes) {
  const std::int64_t loan = std::max<std::int64_t>(0, bytes - sizes_.own);
  const std::int64_t more = loan - usage_.borrowed;
  if (more > 0 && fits_.Free() - more < sizes_.headroom) return false;
  if (!borrowed_.TryResize(loan)) return false;
  usage_.borrowed = loan;
  return true;
}

void Memory::Book(Account& account, Use use, std::int64_t change) {
  used_ += change;
  usage_.by_use[static_cast<int>(use)] += change;
  account.bytes += change;
  if (use == Use::kRequests) account.request_bytes += change;
}

Memory::Lack Memory::TryTake(const Need& need) {
  const MonitorLock lock(monitor_);
  Account& account = need.account;
  const bool large = need.held + need.more > kSmallBytes;
  // If requests could take all of a tenant's memory, none of them would find any for its work.
  if (large && need.use == Use::kRequests && need.held == 0 &&
      account.request_bytes > sizes_.per_tenant / 8) {
    return Lack::kTurn;
  }
  const std::int64_t after = account.bytes + need.more;
  if (after > (large ? Largest() : sizes_.per_tenant)) return Lack::kTenant;
  const std::int64_t covered = used_ + need.more + (IsModest(after) ? 0 : sizes_.headroom);
  if (covered > sizes_.own + usage_.borrowed && !Cover(covered)) return Lack::kReplica;
  Book(account, need.use, need.more);
  return Lack::kNothing;
}

bool Memory::Evict(const std::string* tenant, absl::Time before) {
  const MonitorLock lock(evicting_);
  return std::ranges::any_of(caches_,
                             [&](Evictable* cache) { return cache->Evict(tenant, before); });
}

Memory::Lack Memory::TakeOrEvict(const Need& need) {
  while (true) {
    const Lack lack = TryTake(need);
    if (lack == Lack::kNothing || lack == Lack::kTurn) return lack;
    if (lack == Lack::kReplica && Evict(nullptr, absl::Now() - kRecentUse)) continue;
    if (!Evict(&need.tenant, absl::InfiniteFuture())) return lack;
  }
}

absl::Status Memory::Take(const Need& need, absl::string_view what, IfFull if_full,
                          absl::FunctionRef<absl::Status()> check) {
  const std::int64_t bytes = need.held + need.more;
  if (bytes > Largest()) {
    return RefuseForGood("memory_per_tenant",
                         absl::StrCat(what, " needs about ", ByteSize(bytes),
                                      " of memory, but this server has only ", ByteSize(Largest()),
                                      " for one tenant"),
                         absl::StatusCode::kInvalidArgument);
  }
  const absl::Time start = absl::Now();
  Lack lack = TakeOrEvict(need);
  for (; lack != Lack::kNothing; lack = TakeOrEvict(need)) {
    RETURN_IF_ERROR(check());
    const absl::Time now = absl::Now();
    const MonitorLock lock(monitor_);
    (lack == Lack::kReplica ? wanted_ : need.account.wanted) = now;
    const absl::Time freed = freed_;
    if (if_full == IfFull::kRefuse || closed_ || now - start > kLongestWait ||
        now - std::max(start, freed) > kLongestStandstill) {
      break;
    }
    monitor_.Await([&] { return closed_ || freed_ != freed; }, kLookAgain);
  }
  if (lack == Lack::kNothing) return absl::OkStatus();
  if (lack == Lack::kReplica) {
    return RefuseForNow(
        "memory", absl::StrCat("other work holds the ", ByteSize(bytes), " of memory that ", what,
                               " needs; try again later"));
  }
  return RefuseForNow("memory_per_tenant",
                      absl::StrCat("this tenant's other work leaves no room for the ",
                                   ByteSize(bytes), " that ", what, " needs, within its limit of ",
                                   ByteSize(sizes_.per_tenant), " of memory; try again later"));
}

void Memory::Give(Account& account, Use use, std::int64_t bytes) {
  const MonitorLock lock(monitor_);
  Book(account, use, -bytes);
  if (used_ + sizes_.headroom < sizes_.own + usage_.borrowed) Cover(used_ + sizes_.headroom);
  if (bytes <= kSmallBytes) return;
  freed_ = absl::Now();
  monitor_.NotifyAll();
}

absl::Status Charge::Resize(absl::string_view what, std::int64_t bytes, IfFull if_full,
                            absl::FunctionRef<absl::Status()> check) {
  ShrinkTo(bytes);
  if (bytes == bytes_) return absl::OkStatus();
  RETURN_IF_ERROR(
      memory_.Take({account_, tenant_, use_, bytes_, bytes - bytes_}, what, if_full, check));
  bytes_ = bytes;
  return absl::OkStatus();
}

void Charge::ShrinkTo(std::int64_t bytes) {
  if (bytes >= bytes_) return;
  memory_.Give(account_, use_, bytes_ - bytes);
  bytes_ = bytes;
}

}  // namespace grouppath::server
