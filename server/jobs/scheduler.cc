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
// A replica has as many spare workers as workers, which lets a second tenant reach its share, and
// at least this many, so that a small one can still serve several tenants at once.
constexpr int kFewestSpareWorkers = 8;

WorkerPool::Options PoolOptions(const JobContext& context) {
  const ServerOptions& options = context.options;
  const int spare = options.embedded ? 0 : std::max(options.workers, kFewestSpareWorkers);
  return {.threads = options.workers + spare,
          .cores = context.cores,
          .low_priority = !options.embedded};
}

Admission::Holdings HoldingsOf(const WorkerPool::Held& held,
                               const std::vector<std::shared_ptr<Attempt>>& attempts) {
  Admission::Holdings holdings;
  for (const auto& [tenant, workers] : held) holdings[tenant].workers = workers;
  for (const auto& attempt : attempts) {
    Admission::Holding& holding = holdings[attempt->Tenant()];
    holding.memory_bytes += attempt->Holding().memory_bytes;
    holding.alone |= attempt->Holding().alone;
  }
  return holdings;
}

std::vector<Lease> LeasesOf(const std::vector<std::shared_ptr<Attempt>>& attempts) {
  std::vector<Lease> leases;
  leases.reserve(attempts.size());
  for (const auto& attempt : attempts) leases.push_back(attempt->lease().Held());
  return leases;
}

}  // namespace

Scheduler::Scheduler(const JobContext& context)
    : context_(context),
      runner_(context),
      helpers_(context, runner_),
      pool_(PoolOptions(context),
            [this](const WorkerPool::Held& held, int busy) { return NextWork(held, busy); }),
      poller_(kQueuePoll, [this] { Wake(); }),
      checker_(kTick,
               [this] {
                 StopLostAttempts();
                 helpers_.StopEnded();
               }),
      flusher_(kTick, [this] { FlushProgress(); }),
      renewer_(kTick, [this] { RenewIfDue(); }) {}

void Scheduler::Start() {
  {
    const MonitorLock lock(monitor_);
    may_claim_ = true;
  }
  Wake();
}

std::optional<WorkerPool::Work> Scheduler::NextWork(const WorkerPool::Held& held, int busy) {
  Attempts running;
  {
    const MonitorLock lock(monitor_);
    if (!may_claim_) return std::nullopt;
    claiming_ = true;
    running = running_;
  }
  const ServerOptions& options = context_.options;
  Admission admission({.workers = options.workers,
                       .max_workers_per_tenant = options.limits.max_workers_per_tenant,
                       .memory = context_.fit_memory,
                       .spare_memory = context_.spare_fit_memory},
                      HoldingsOf(held, running));
  // A queued fit comes before another's tasks.
  std::optional<WorkerPool::Work> work = Claim(admission, running);
  if (!work && !helpers_.AreInTheWayOf(admission.AwaitedBytes()))
    work = helpers_.Offer(pool_, held, busy, running);
  running.clear();
  const MonitorLock lock(monitor_);
  claiming_ = false;
  monitor_.NotifyAll();
  return work;
}

std::optional<WorkerPool::Work> Scheduler::Claim(Admission& admission, const Attempts& running) {
  const ServerOptions& options = context_.options;
  const Claimant claimant{
      .lease = absl::Seconds(options.lease_seconds),
      .reserved_only = options.embedded,
      .total_memory_bytes = context_.fit_memory.Total(),
      .running = LeasesOf(running),
      .has_worker = [&](const WaitingJob& job) { return admission.HasWorker(job); }};
  absl::StatusOr<std::optional<ClaimedJob>> claimed = ClaimJob(
      context_.database, claimant, [&](const WaitingJob& job) { return admission.Reserve(job); });
  limited_tenants_ = admission.LimitedTenants();
  // An outage is logged once, where readiness is decided.
  if (!claimed.ok() && !absl::IsUnavailable(claimed.status())) {
    Log(Severity::kError, "cannot claim a fit", {{"cause", claimed.status().message()}});
  }

  if (!claimed.ok() || !claimed->has_value()) return std::nullopt;
  const Admission::Grant& grant = admission.Granted();
  if (grant.spare_worker) context_.metrics.SpareUsed("worker");
  if (grant.spare_memory) context_.metrics.SpareUsed("memory");
  auto attempt =
      std::make_shared<Attempt>(context_, pool_, runner_, **std::move(claimed), grant.holding);
  const MonitorLock lock(monitor_);
  running_.push_back(attempt);
  const auto run = [this, attempt, reservation = grant.memory] {
    attempt->Run();
    const MonitorLock ending(monitor_);
    std::erase(running_, attempt);
    monitor_.NotifyAll();
  };
  return WorkerPool::Work{.tenant = attempt->Tenant(), .run = run};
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
  const std::vector<TaskKey> tasks = runner_.Held();
  // A worker that is between two tasks has none, and the next comes with a whole lease.
  if ((running.empty() && tasks.empty()) ||
      (now - renewed_ > lease / 3 &&
       RenewLeases(context_.database, LeasesOf(running), lease).ok() &&
       RenewTasks(context_.database, tasks, lease).ok())) {
    renewed_ = now;
  }
}

void Scheduler::Drain(absl::Duration grace) {
  const absl::Time deadline = absl::Now() + grace;
  {
    const MonitorLock lock(monitor_);
    may_claim_ = false;
    monitor_.Await([this] { return !claiming_; });
    helpers_.TakeNoMore();
    const auto idle = [this] { return running_.empty(); };
    monitor_.Await(idle, grace);
    for (const auto& attempt : running_) attempt->lease().RequestStop(LeaseHolder::Stop::kShutdown);
    monitor_.Await(idle);
  }
  helpers_.Drain(deadline);
}

}  // namespace grouppath::server
