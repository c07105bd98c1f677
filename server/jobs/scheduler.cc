#include "server/jobs/scheduler.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "server/runtime/log.h"
#include "server/store/queue.h"

namespace grouppath::server {
namespace {

// How soon a replica notices a fit that another accepted, or left behind.
constexpr absl::Duration kQueuePoll = absl::Milliseconds(200);
// How soon it notices a cancel through another, and how far the store lags behind a fit.
constexpr absl::Duration kTick = absl::Milliseconds(50);

std::vector<Lease> LeasesOf(const std::vector<std::shared_ptr<Attempt>>& attempts) {
  std::vector<Lease> leases;
  leases.reserve(attempts.size());
  for (const auto& attempt : attempts) leases.push_back(attempt->lease().Held());
  return leases;
}

}  // namespace

Scheduler::Scheduler(const JobContext& context)
    : context_(context),
      pool_({.workers = context.options.workers,
             .cores = context.cores,
             .low_priority = !context.options.embedded},
            context.memory, [this] { return Claim(); }),
      poller_(kQueuePoll, [this] { Wake(); }),
      checker_(kTick, [this] { StopLostAttempts(); }),
      flusher_(kTick, [this] { FlushProgress(); }),
      renewer_(kTick, [this] { RenewIfDue(); }) {}

void Scheduler::Start() {
  {
    const MonitorLock lock(monitor_);
    may_claim_ = true;
  }
  Wake();
}

WorkerPool::Task Scheduler::Claim() {
  Claimant claimant{.lease = absl::Seconds(context_.options.lease_seconds),
                    .reserved_only = context_.options.embedded,
                    .total_memory_bytes = context_.memory.Total()};
  {
    const MonitorLock lock(monitor_);
    if (!may_claim_) return nullptr;
    claiming_ = true;
    claimant.running = LeasesOf(running_);
  }
  auto reservation = std::make_shared<Reservation>(context_.memory);
  absl::StatusOr<std::optional<ClaimedJob>> claimed =
      ClaimJob(context_.database, claimant,
               [&](std::int64_t bytes) { return reservation->TryResize(bytes); });
  // An outage is logged once, where readiness is decided.
  if (!claimed.ok() && !absl::IsUnavailable(claimed.status())) {
    Log(Severity::kError, "cannot claim a fit", {{"cause", claimed.status().message()}});
  }

  const MonitorLock lock(monitor_);
  claiming_ = false;
  monitor_.NotifyAll();
  if (!claimed.ok() || !claimed->has_value()) return nullptr;
  auto attempt = std::make_shared<Attempt>(context_, **std::move(claimed));
  running_.push_back(attempt);
  return [this, attempt, reservation] {
    attempt->Run(pool_);
    const MonitorLock ending(monitor_);
    std::erase(running_, attempt);
    monitor_.NotifyAll();
  };
}

Scheduler::Attempts Scheduler::Running() {
  const MonitorLock lock(monitor_);
  return running_;
}

void Scheduler::Abandon(const std::string& id) {
  for (const auto& attempt : Running()) {
    if (attempt->lease().Held().id == id) attempt->lease().RequestStop(LeaseHolder::Stop::kLost);
  }
}

void Scheduler::StopLostAttempts() {
  // Listed before the store is asked, so that its answer covers each one's claim.
  const Attempts running = Running();
  if (running.empty()) return;
  const absl::StatusOr<std::vector<Lease>> held = HeldLeases(context_.database);
  const double limit = context_.options.limits.max_fit_seconds;
  for (const auto& attempt : running) {
    if (held.ok() && std::ranges::count(*held, attempt->lease().Held()) == 0) {
      attempt->lease().RequestStop(LeaseHolder::Stop::kLost);
    } else if (attempt->Age() > absl::Seconds(limit)) {
      attempt->lease().RequestStop(
          LeaseHolder::Stop::kFailure,
          absl::DeadlineExceededError(
              absl::StrCat("the fit ran for more than the limit of ", limit, " seconds")));
    }
  }
}

void Scheduler::FlushProgress() {
  for (bool more = true; more;) {
    more = false;
    // What fails is tried again, and in the end by the attempt itself.
    for (const auto& attempt : Running()) more |= attempt->recorder().Flush().value_or(false);
  }
}

void Scheduler::RenewIfDue() {
  const absl::Duration lease = absl::Seconds(context_.options.lease_seconds);
  const absl::Time now = absl::Now();
  const Attempts running = Running();
  if (running.empty() || (now - renewed_ > lease / 3 &&
                          RenewLeases(context_.database, LeasesOf(running), lease).ok())) {
    renewed_ = now;
  }
}

void Scheduler::Drain(absl::Duration grace) {
  const MonitorLock lock(monitor_);
  may_claim_ = false;
  monitor_.Await([this] { return !claiming_; });
  const auto idle = [this] { return running_.empty(); };
  monitor_.Await(idle, grace);
  for (const auto& attempt : running_) attempt->lease().RequestStop(LeaseHolder::Stop::kShutdown);
  monitor_.Await(idle);
}

}  // namespace grouppath::server
