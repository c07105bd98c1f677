#include "server/jobs/admission.h"

#include <algorithm>
#include <utility>

namespace grouppath::server {

Admission::Admission(const Capacity& capacity, Holdings holdings)
    : capacity_(capacity), holdings_(std::move(holdings)) {
  for (const auto& [tenant, holding] : holdings_) {
    held_workers_ += holding.workers;
    spare_memory_closed_ |= holding.alone;
  }
}

Admission::Holding Admission::HeldBy(const std::string& tenant) const {
  const auto found = holdings_.find(tenant);
  return found == holdings_.end() ? Holding() : found->second;
}

bool Admission::HasWorker(const WaitingJob& job) {
  const bool all_held = held_workers_ >= capacity_.workers;
  const int tenants = static_cast<int>(holdings_.size()) + (holdings_.contains(job.tenant) ? 0 : 1);
  const int share = all_held ? std::max(1, capacity_.workers / tenants) : capacity_.workers;
  const int limit = std::min(share, capacity_.max_workers_per_tenant);
  if (HeldBy(job.tenant).workers < limit) return !all_held || job.waited >= kWaitBeforeSpare;
  // A lone tenant that holds every worker has met no limit of its own.
  if (tenants > 1 || limit < capacity_.workers) limited_.insert(job.tenant);
  return false;
}

bool Admission::Reserve(const WaitingJob& job) {
  MemoryBudget& memory = capacity_.memory;
  if (!job.overtakes) awaited_bytes_ = job.alone ? memory.Total() : job.memory_bytes;
  if (job.alone) {
    if (job.overtakes) return false;
    if (holdings_.empty()) return TryGrant(job, memory, memory.Total());
    spare_memory_closed_ |= memory.Free() == memory.Total();
    return false;
  }
  // The memory that comes free is kept for the job that was first, or small jobs could starve it.
  if (!job.overtakes && TryGrant(job, memory, job.memory_bytes)) return true;
  return MayUseSpareMemory(job) && TryGrant(job, capacity_.spare_memory, job.memory_bytes);
}

bool Admission::MayUseSpareMemory(const WaitingJob& job) const {
  // Half, so that no one tenant can keep another from it.
  const std::int64_t most = capacity_.spare_memory.Total() / 2;
  return !spare_memory_closed_ && job.waited >= kWaitBeforeSpare &&
         HeldBy(job.tenant).memory_bytes + job.memory_bytes <= most;
}

bool Admission::TryGrant(const WaitingJob& job, MemoryBudget& budget, std::int64_t bytes) {
  auto reservation = std::make_shared<Reservation>(budget);
  if (!reservation->TryResize(bytes)) return false;
  grant_ = {.memory = std::move(reservation),
            .holding = {.workers = 1, .memory_bytes = bytes, .alone = job.alone},
            .spare_worker = held_workers_ >= capacity_.workers,
            .spare_memory = &budget == &capacity_.spare_memory};
  return true;
}

}  // namespace grouppath::server
