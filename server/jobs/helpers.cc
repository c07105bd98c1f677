#include "server/jobs/helpers.h"

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"
#include "server/store/jobs.h"

namespace grouppath::server {
namespace {

// A helper starts no task after this long, so that queued fits and other tenants get their turns.
constexpr absl::Duration kTurn = absl::Milliseconds(250);
// Or after this many times what it took to load the fit, if that is longer.
constexpr int kTurnOverLoading = 20;

}  // namespace

std::optional<WorkerPool::Work> Helpers::Offer(const WorkerPool& pool, const WorkerPool::Held& held,
                                               int busy,
                                               std::span<const std::shared_ptr<Attempt>> running) {
  const ServerOptions& options = context_.options;
  int workers = 0;
  for (const auto& [tenant, count] : held) workers += count;
  if (busy >= context_.cores || workers >= options.workers) return std::nullopt;
  const absl::StatusOr<std::vector<OpenRound>> rounds =
      OpenRounds(context_.database, options.embedded);
  if (!rounds.ok()) return std::nullopt;

  const MonitorLock lock(monitor_);
  for (const OpenRound& round : *rounds) {
    const auto own = held.find(round.tenant);
    if (own != held.end() && own->second >= options.limits.max_workers_per_tenant) continue;
    const auto attempt = std::ranges::find(running, round.key.id,
                                           [](const auto& one) { return one->lease().Held().id; });
    const std::shared_ptr<Turn> turn = Admit(round, attempt == running.end() ? nullptr : *attempt);
    if (turn == nullptr) continue;
    turns_.push_back(turn);
    const auto run = [this, &pool, turn] {
      Take(pool, *turn);
      const MonitorLock ending(monitor_);
      turn->task_memory = nullptr;
      turn->data_memory = nullptr;
      std::erase(turns_, turn);
      monitor_.NotifyAll();
    };
    return WorkerPool::Work{.tenant = round.tenant, .run = run};
  }
  return std::nullopt;
}

std::shared_ptr<Helpers::Turn> Helpers::Admit(const OpenRound& round,
                                              std::shared_ptr<Attempt> attempt) {
  auto turn = std::make_shared<Turn>(
      Turn{.round = round,
           .attempt = std::move(attempt),
           .task_memory = std::make_unique<Reservation>(context_.fit_memory)});
  const int cores = CoresOf(context_, round.needs.threads);
  int in_use = 0;
  if (turn->attempt != nullptr) in_use = turn->attempt->SolvesTasks() ? 1 : cores;
  for (const auto& other : turns_) {
    if (other->round.key.id != round.key.id) continue;
    ++in_use;
    if (other->data_memory != nullptr) turn->data_memory = other->data_memory;
  }
  // A fit that may use every core is kept within them by the pool.
  if (cores < context_.cores && in_use >= cores) return nullptr;
  if (turn->attempt == nullptr && turn->data_memory == nullptr) {
    turn->data_memory = std::make_shared<Reservation>(context_.fit_memory);
    if (!turn->data_memory->TryResize(round.needs.data_bytes)) return nullptr;
  }
  return turn->task_memory->TryResize(round.needs.task_bytes) ? turn : nullptr;
}

absl::Status Helpers::SolveTasks(const WorkerPool& pool, const Turn& turn) {
  const absl::Time start = absl::Now();
  const OpenRound& open = turn.round;
  std::shared_ptr<const StoredFit> stored = turn.attempt ? turn.attempt->Loaded() : nullptr;
  if (stored == nullptr) {
    ASSIGN_OR_RETURN(const v1::FitJob job, GetJob(context_.database, open.tenant, open.key.id));
    ASSIGN_OR_RETURN(stored, LoadFit(context_, open.tenant, job));
  }
  ASSIGN_OR_RETURN(const std::optional<tasks::Round> round, FindRound(context_.database, open.key));
  if (!round) return absl::OkStatus();
  const absl::Time end = absl::Now() + std::max(kTurn, kTurnOverLoading * (absl::Now() - start));
  LocalSolver solver(stored->fit);
  return runner_
      .Run({.pool = pool,
            .fit = stored->fit,
            .solver = solver,
            .round = *round,
            .key = open.key,
            .stop = turn.stop.get_token()},
           [&] { return !draining_ && absl::Now() < end; })
      .status();
}

void Helpers::Take(const WorkerPool& pool, Turn& turn) {
  const absl::Status status = CatchExceptions([&] { return SolveTasks(pool, turn); });
  if (status.ok() || absl::IsAborted(status) || turn.stop.stop_requested()) return;
  if (turn.attempt != nullptr && !absl::IsUnavailable(status)) {
    turn.attempt->lease().RequestStop(LeaseHolder::Stop::kFailure, status);
  } else if (!absl::IsUnavailable(status)) {
    // The cause may be this replica's own, such as a file that it cannot reach. If it is not, the
    // job's replica will meet it too. The message may quote users' data.
    Log(Severity::kWarning, "cannot help with a fit",
        {{"fit", turn.round.key.id}, {"code", absl::StatusCodeToString(status.code())}});
    StopSharing(context_.database, turn.round.key).IgnoreError();
  }
  // Otherwise the same round could be offered again at once.
  absl::SleepFor(kTurn);
}

bool Helpers::AreInTheWayOf(std::int64_t bytes) {
  const MonitorLock lock(monitor_);
  std::int64_t without = context_.fit_memory.Free();
  std::set<const Reservation*> counted = {nullptr};
  for (const auto& turn : turns_) {
    without += turn->round.needs.task_bytes;
    if (counted.insert(turn->data_memory.get()).second) without += turn->round.needs.data_bytes;
  }
  return bytes > 0 && without >= bytes;
}

void Helpers::StopEnded() {
  std::vector<std::shared_ptr<Turn>> turns;
  {
    const MonitorLock lock(monitor_);
    turns = turns_;
  }
  if (turns.empty()) return;
  const absl::StatusOr<std::vector<std::string>> live = JobsWithRounds(context_.database);
  for (const auto& turn : turns) {
    if (live.ok() && std::ranges::count(*live, turn->round.key.id) == 0) turn->stop.request_stop();
  }
}

void Helpers::Drain(absl::Time deadline) {
  const MonitorLock lock(monitor_);
  const auto idle = [this] { return turns_.empty(); };
  monitor_.Await(idle, deadline - absl::Now());
  for (const auto& turn : turns_) turn->stop.request_stop();
  monitor_.Await(idle);
}

}  // namespace grouppath::server
