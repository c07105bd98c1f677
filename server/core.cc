#include "server/core.h"

#include <algorithm>
#include <utility>

#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/runtime/log.h"

namespace grouppath::server {
namespace {

constexpr absl::Duration kExpiryInterval = absl::Minutes(1);
// The janitor rests this long, and works for up to twice as long, which a shutdown must wait for.
constexpr absl::Duration kTidyInterval = absl::Milliseconds(500);
// A command finishes its deletes before it exits. After this long, it leaves them to later
// commands, which take only a step each unless they delete something too.
constexpr absl::Duration kLastTidy = absl::Seconds(10);

}  // namespace

absl::StatusOr<std::unique_ptr<Core>> Core::Open(const ServerOptions& options,
                                                 const Machine& machine) {
  RETURN_IF_ERROR(ValidateServerOptions(options));
  // Debian's Abseil otherwise records a stack trace at each lock, and aborts on a suspected cycle.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  LimitArenas(machine.cores);
  ServerOptions filled = options;
  if (filled.workers == 0) filled.workers = machine.cores;
  int& per_tenant = filled.limits.max_workers_per_tenant;
  if (per_tenant == 0 || per_tenant > filled.workers) per_tenant = filled.workers;
  if (filled.memory_bytes == 0) filled.memory_bytes = machine.memory_bytes;
  if (!options.embedded) LimitKeptMemory(filled.memory_bytes);

  const std::int64_t quota = options.embedded ? kNoQuota : options.limits.max_stored_per_tenant;
  ASSIGN_OR_RETURN(std::unique_ptr<Database> database, Database::Open(options.store, quota));
  std::unique_ptr<Core> core(new Core(filled, machine.cores, std::move(database)));
  RETURN_IF_ERROR(core->tokens.Reload());
  Core* const self = core.get();
  core->tidier_.emplace(kTidyInterval, [self] { self->Tidy(); });
  if (options.embedded) {
    // No server may ever see this store. A failure here should not stop a read.
    core->janitor.ExpireForCommand().IgnoreError();
    return core;
  }
  core->probe_.emplace(*core->database);
  core->reloader_.emplace("keeping the earlier tokens", [self] { return self->tokens.Reload(); });
  core->expirer_.emplace(kExpiryInterval, [self] { self->Expire(); });
  core->confirmer_.emplace(kConfirmInterval, [self] { self->models.Confirm().IgnoreError(); });
  core->trimmer_.emplace(filled.memory_bytes);
  return core;
}

Core::Core(const ServerOptions& filled, int cores, std::unique_ptr<Database> opened)
    : options(filled),
      capacity(PlanCapacity(options, options.embedded ? 0 : RaiseDescriptorLimit())),
      database(std::move(opened)),
      janitor(*database, absl::Hours(24 * options.keep_fits_days)),
      tokens(options.tokens),
      calls("calls", {"calls", kMaxCalls},
            {"calls_per_tenant", options.limits.max_calls_per_tenant}),
      watchers("streams of fit events", {"calls", kMaxCalls},
               {"watchers_per_tenant", options.limits.max_watchers_per_tenant}),
      fit_memory_(capacity.fit_bytes),
      spare_fit_memory_(capacity.spare_fit_bytes),
      memory(capacity.memory, fit_memory_),
      datasets(*database, janitor, options, memory, capacity),
      models(*database, options.limits.sizes, memory, capacity.model_cache_bytes,
             absl::Seconds(options.embedded ? 0 : options.outage_seconds)),
      context_{options, cores,       *database,         datasets, models,
               feeds_,  fit_memory_, spare_fit_memory_, metrics,  memory},
      scheduler_(context_),
      fits(context_, scheduler_) {}

Core::~Core() {
  if (!options.embedded) return;
  janitor.Tidy(database->HasFreed() ? kLastTidy : absl::ZeroDuration()).IgnoreError();
}

absl::Status Core::Ready() {
  if (draining_) return absl::UnavailableError("the server is draining");
  const absl::Status store = StoreStatus();
  if (store.ok() || IsDiskFull(store) || models.AnyInMemory()) return absl::OkStatus();
  // Anyone may ask, and the cause can name the database's host.
  return absl::UnavailableError("the store is unavailable; the log has the cause");
}

absl::Status Core::StoreStatus() { return probe_ ? probe_->Status() : absl::OkStatus(); }

Load Core::CurrentLoad() {
  const Memory::Usage usage = memory.CurrentUsage();
  return {.ready = Ready().ok(),
          .store_up = StoreStatus().ok(),
          .workers = options.workers,
          .busy_workers = scheduler_.BusyWorkers(),
          .worker_limited_tenants = scheduler_.LimitedTenants(),
          .queued_fits = probe_ ? probe_->QueuedFits() : 0,
          .watchers = watchers.Taken(),
          .memory_budget_bytes = fit_memory_.Total(),
          .memory_reserved_bytes =
              std::max<std::int64_t>(0, fit_memory_.Total() - fit_memory_.Free() - usage.borrowed),
          .open_calls = calls.Taken(),
          .memory_limit_bytes = options.memory_bytes,
          .memory = usage};
}

void Core::Drain(absl::Duration grace) {
  draining_ = true;
  const absl::Time deadline = absl::Now() + grace;
  scheduler_.Drain(grace);
  feeds_.Close();
  while ((datasets.IsReceiving() || models.IsReceiving()) && absl::Now() < deadline) {
    absl::SleepFor(absl::Milliseconds(10));
  }
  memory.Close();
}

void Core::Expire() {
  const absl::Status status = janitor.Expire();
  if (!status.ok()) Log(Severity::kWarning, "expiry failed", {{"cause", status.message()}});
}

void Core::Tidy() {
  const absl::Status status = janitor.Tidy(2 * kTidyInterval);
  // The probe logs an outage.
  if (status != std::exchange(tidy_status_, status) && !status.ok() &&
      !absl::IsUnavailable(status)) {
    Log(Severity::kWarning, "tidying the store failed", {{"cause", status.message()}});
  }
}

}  // namespace grouppath::server
