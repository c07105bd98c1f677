// Fits in the store, as their callers see them. A `fit` argument is an id, or a name for the newest
// fit with that name.

#ifndef GROUPPATH_SERVER_STORE_JOBS_H_
#define GROUPPATH_SERVER_STORE_JOBS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "grouppath/v1/service.pb.h"
#include "server/limits.h"
#include "server/store/database.h"
#include "server/store/datasets.h"

namespace grouppath::server {

// Added to a job's `memory_bytes` in the store, and taken off again by the queue. A replica of
// release 0.1.0 leaves alone a job that seems to need this much.
inline constexpr std::int64_t kNotForFirstRelease = std::int64_t{1} << 61;

struct JobDraft {
  std::string tenant;
  // What never changes: id, name, dataset_id, family, tolerance and the planned counts.
  v1::FitJob summary;
  // What a worker needs besides the data set. Its request id makes a retry safe.
  v1::FitRequest request;
  std::int64_t memory_bytes = 0;
  // Whether it has data or options that release 0.1.0 does not know.
  bool after_first_release = false;
  // Data that came with the request, stored in the same transaction.
  std::optional<DatasetDraft> dataset;
  // If positive, only this replica may claim the job, for as long as it renews a lease of this
  // length.
  absl::Duration reserve_for;
};

// Queues a job durably, or returns the earlier one with the same request id. RESOURCE_EXHAUSTED if
// the queue is full.
absl::StatusOr<v1::FitJob> CreateJob(Database& database, const JobDraft& draft,
                                     const Limits& limits);

absl::StatusOr<std::optional<v1::FitJob>> FindJobByRequestId(Database& database,
                                                             const std::string& tenant,
                                                             const std::string& request_id);

absl::StatusOr<v1::FitJob> GetJob(Database& database, const std::string& tenant,
                                  const std::string& fit);
absl::StatusOr<v1::FitJob> GetJob(Session& session, const std::string& tenant,
                                  const std::string& fit);

absl::StatusOr<v1::ListFitsResponse> ListJobs(Database& database, const std::string& tenant,
                                              const v1::ListFitsRequest& request);

// Ends the job at once, unless it has ended. Its worker can write nothing more.
absl::StatusOr<v1::FitJob> CancelJob(Database& database, const std::string& tenant,
                                     const std::string& fit);

// Deletes an ended job, and its data set if that is temporary and now unused. Its model stays.
absl::Status DeleteJob(Database& database, const std::string& tenant,
                       const v1::DeleteFitRequest& request);

// A step of a transaction that holds the tenant's key: deletes an ended job, if it is still there.
void EraseJob(Session& session, const std::string& id);

// For all tenants.
absl::StatusOr<int> CountQueuedJobs(Database& database);

inline bool HasEnded(const v1::FitJob& job) {
  return job.state() != v1::FIT_STATE_QUEUED && job.state() != v1::FIT_STATE_RUNNING;
}

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_JOBS_H_
