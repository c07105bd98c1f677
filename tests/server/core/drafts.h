// Small rows for tests of the store.

#ifndef GROUPPATH_TESTS_SERVER_CORE_DRAFTS_H_
#define GROUPPATH_TESTS_SERVER_CORE_DRAFTS_H_

#include <string>
#include <vector>

#include "server/store/datasets.h"
#include "server/store/jobs.h"
#include "server/store/models.h"
#include "server/store/queue.h"
#include "tests/server/core/both_stores.h"

namespace grouppath::server {

inline std::vector<Part> Items(int first, int end) {
  std::vector<Part> parts;
  for (int number = first; number < end; ++number) {
    parts.push_back({.number = number, .bytes = absl::StrCat("item ", number)});
  }
  return parts;
}

inline DatasetDraft DraftDataset(const std::string& tenant = kTenant, bool temporary = false) {
  DatasetDraft draft{.tenant = tenant, .parts = Items(0, 2)};
  draft.summary.set_id(NewId());
  draft.summary.set_temporary(temporary);
  return draft;
}

inline JobDraft DraftJob(const std::string& tenant = kTenant, const std::string& name = "") {
  JobDraft draft{.tenant = tenant, .dataset = DraftDataset(tenant, /*temporary=*/true)};
  draft.summary.set_id(NewId());
  draft.summary.set_name(name);
  draft.summary.set_dataset_id(draft.dataset->summary.id());
  return draft;
}

inline ModelDraft DraftModel(const v1::FitJob& job) {
  ModelDraft draft{.header = Items(0, 1)};
  draft.summary.set_id(job.id());
  draft.summary.set_name(job.name());
  draft.summary.set_dataset_id(job.dataset_id());
  return draft;
}

inline v1::FitJob Enqueue(Database& database, const JobDraft& draft = DraftJob()) {
  return Must(CreateJob(database, draft, {}));
}

inline std::optional<ClaimedJob> TryClaim(Database& database, absl::Duration lease = absl::Hours(1),
                                          bool reserved_only = false) {
  return Must(ClaimJob(
      database, {.lease = lease, .reserved_only = reserved_only, .total_memory_bytes = 1 << 30},
      [](const WaitingJob&) { return true; }));
}

inline v1::FitJob RunToSuccess(Database& database, const JobDraft& draft = DraftJob()) {
  const v1::FitJob job = Enqueue(database, draft);
  Must(CompleteJob(database, draft.tenant, TryClaim(database).value().lease,
                   {.points = Items(0, 3)}, DraftModel(job)));
  return job;
}

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_CORE_DRAFTS_H_
