#include "server/models/recent_models.h"

#include <algorithm>
#include <vector>

#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/store/models.h"

namespace grouppath::server {

RecentModels::RecentModels(absl::Duration trust) : trust_(std::max(trust, kNameLifetime)) {}

std::optional<RecentModels::Known> RecentModels::Find(const std::string& tenant,
                                                      const std::string& model) {
  const MonitorLock lock(monitor_);
  auto found = by_id_.find(model);
  if (found == by_id_.end() || found->second.tenant != tenant) {
    const auto named = ids_.find(std::pair(tenant, model));
    found = named == ids_.end() ? by_id_.end() : by_id_.find(named->second);
  }
  if (found == by_id_.end()) return std::nullopt;
  const Entry& entry = found->second;
  const absl::Duration age = absl::Now() - entry.confirmed;
  Pointer loaded = entry.model.lock();
  if (age >= trust_ || loaded == nullptr) return std::nullopt;
  return Known{
      .summary = entry.summary, .model = std::move(loaded), .overdue = age >= kNameLifetime};
}

bool RecentModels::Any() {
  const absl::Time now = absl::Now();
  const MonitorLock lock(monitor_);
  return std::ranges::any_of(by_id_, [&](const auto& item) {
    return now - item.second.confirmed < trust_ && !item.second.model.expired();
  });
}

RecentModels::Question RecentModels::Ask() {
  const MonitorLock lock(monitor_);
  return {.time = absl::Now(), .changes = changes_};
}

void RecentModels::Remember(const Question& question, const std::string& tenant,
                            const v1::ModelSummary& summary, const Pointer& model) {
  const MonitorLock lock(monitor_);
  if (question.changes != changes_) return;
  DropUnused();
  by_id_[summary.id()] = {
      .tenant = tenant, .summary = summary, .model = model, .confirmed = question.time};
  if (!summary.name().empty()) ids_[std::pair(tenant, summary.name())] = summary.id();
}

void RecentModels::ForgetName(const std::string& tenant, const std::string& name) {
  if (name.empty()) return;
  const MonitorLock lock(monitor_);
  ++changes_;
  ids_.erase(std::pair(tenant, name));
}

void RecentModels::ForgetModel(const std::string& id) {
  const MonitorLock lock(monitor_);
  ++changes_;
  by_id_.erase(id);
}

absl::Status RecentModels::Confirm(Database& database) {
  const Question question = Ask();
  std::vector<std::string> ids;
  {
    const MonitorLock lock(monitor_);
    DropUnused();
    for (const auto& [id, entry] : by_id_) ids.push_back(id);
  }
  if (ids.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto names, NamesOfModels(database, ids));

  const MonitorLock lock(monitor_);
  for (const std::string& id : ids) {
    const auto found = by_id_.find(id);
    if (found == by_id_.end() || found->second.confirmed > question.time) continue;
    const auto name = names.find(id);
    if (name == names.end()) {
      by_id_.erase(found);
      continue;
    }
    Entry& entry = found->second;
    entry.confirmed = question.time;
    entry.summary.set_name(name->second);
    if (!name->second.empty() && question.changes == changes_) {
      ids_.try_emplace(std::pair(entry.tenant, name->second), id);
    }
  }
  DropUnused();
  return absl::OkStatus();
}

void RecentModels::DropUnused() {
  absl::erase_if(by_id_, [](const auto& item) { return item.second.model.expired(); });
  absl::erase_if(ids_, [this](const auto& item) {
    const auto found = by_id_.find(item.second);
    return found == by_id_.end() || found->second.summary.name() != item.first.second;
  });
}

}  // namespace grouppath::server
