#include "server/store/jobs.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/time_util.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/runtime/refusal.h"
#include "server/store/garbage.h"
#include "server/store/listing.h"
#include "server/store/models.h"
#include "server/store/parts.h"
#include "server/store/tasks.h"

namespace grouppath::server {
namespace {

using google::protobuf::util::TimeUtil;

constexpr char kSelectJobs[] =
    "SELECT t.id, t.create_time, t.summary, t.state, t.attempts, t.solved_points, t.solved_folds,"
    " t.start_time, t.end_time, t.error_code, t.error_message,"
    " m.id, m.create_time, m.name, m.summary"
    " FROM jobs t LEFT JOIN models m ON m.id = t.id WHERE t.tenant = $1";

v1::FitJob ToJob(std::span<const Cell> row) {
  v1::FitJob job;
  job.ParseFromString(row[2].bytes);
  *job.mutable_create_time() = TimeUtil::MicrosecondsToTimestamp(row[1].integer);
  job.set_state(static_cast<v1::FitState>(row[3].integer));
  job.set_attempts(row[4].integer);
  job.set_solved_points(row[5].integer);
  job.set_solved_folds(row[6].integer);
  if (row[7].integer != 0)
    *job.mutable_start_time() = TimeUtil::MicrosecondsToTimestamp(row[7].integer);
  if (row[8].integer != 0)
    *job.mutable_end_time() = TimeUtil::MicrosecondsToTimestamp(row[8].integer);
  if (job.state() == v1::FIT_STATE_FAILED) {
    job.mutable_error()->set_code(row[9].integer);
    job.mutable_error()->set_message(row[10].bytes);
  }
  if (job.state() == v1::FIT_STATE_SUCCEEDED) {
    *job.mutable_model() = ToModelSummary(row.subspan(11));
  }
  return job;
}

v1::FitJob WithTasks(Session& session, v1::FitJob job) {
  AddTaskProgress(session, job);
  return job;
}

std::optional<v1::FitJob> FindByRequestId(Session& session, const std::string& tenant,
                                          const std::string& request_id) {
  const std::optional<Row> row =
      session.First(absl::StrCat(kSelectJobs, " AND t.request_id = $2 AND t.request_id <> ''"),
                    tenant, request_id);
  if (!row) return std::nullopt;
  return WithTasks(session, ToJob(*row));
}

int CountQueued(Session& session) {
  return session.Integer("SELECT COUNT(*) FROM jobs WHERE state = $1", v1::FIT_STATE_QUEUED);
}

absl::Status CheckRoom(Session& session, const std::string& tenant, const Limits& limits) {
  if (CountQueued(session) >= limits.max_queued) {
    return RefuseForNow("queued", absl::StrCat("the queue is full, at its limit of ",
                                               limits.max_queued, " fits; try again later"));
  }
  if (session.Integer("SELECT COUNT(*) FROM jobs WHERE state = $1 AND tenant = $2",
                      v1::FIT_STATE_QUEUED, tenant) >= limits.max_queued_per_tenant) {
    return RefuseForNow(
        "queued_per_tenant",
        absl::StrCat("the queue is full, at its limit of ", limits.max_queued_per_tenant,
                     " fits for each tenant; try again later"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::FitJob> CreateJob(Database& database, const JobDraft& draft,
                                     const Limits& limits) {
  const v1::FitJob& job = draft.summary;
  const std::string& request_id = draft.request.request_id();
  const std::array request = {Part{.bytes = draft.request.SerializeAsString()}};
  const bool reserved = draft.reserve_for > absl::ZeroDuration();
  return database.Write(Durability::kDurable, [&](Session& session) -> absl::StatusOr<v1::FitJob> {
    session.LockKey(draft.tenant);
    if (auto earlier = FindByRequestId(session, draft.tenant, request_id))
      return *std::move(earlier);
    RETURN_IF_ERROR(CheckRoom(session, draft.tenant, limits));
    RETURN_IF_ERROR((draft.dataset ? CompleteDataset(session, *draft.dataset)
                                   : GetDataset(session, draft.tenant, job.dataset_id()))
                        .status());
    session.Run(
        "INSERT INTO jobs (id, tenant, name, request_id, dataset_id, memory_bytes, state, replica,"
        " lease_end, create_time, summary, stored_bytes, is_local)"
        " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, {now} + $9, {now}, $10, $11, $12)",
        job.id(), draft.tenant, job.name(), request_id, job.dataset_id(),
        draft.memory_bytes + (draft.after_first_release ? kNotForFirstRelease : 0),
        v1::FIT_STATE_QUEUED, reserved ? database.Replica() : "",
        absl::ToInt64Microseconds(draft.reserve_for), Blob{job.SerializeAsString()},
        BytesOfParts(request), reserved ? 1 : 0);
    InsertParts(session, job.id(), kRequestParts, request);
    RETURN_IF_ERROR(database.CheckQuota(session, draft.tenant));
    return GetJob(session, draft.tenant, job.id());
  });
}

absl::StatusOr<std::optional<v1::FitJob>> FindJobByRequestId(Database& database,
                                                             const std::string& tenant,
                                                             const std::string& request_id) {
  return database.Read([&](Session& session) -> absl::StatusOr<std::optional<v1::FitJob>> {
    return FindByRequestId(session, tenant, request_id);
  });
}

absl::StatusOr<v1::FitJob> GetJob(Session& session, const std::string& tenant,
                                  const std::string& fit) {
  RETURN_IF_ERROR(CheckIdentifier("fit", fit));
  for (const char* match :
       {" AND t.id = $2",
        " AND t.name = $2 AND t.name <> '' ORDER BY t.create_time DESC LIMIT 1"}) {
    if (const auto row = session.First(absl::StrCat(kSelectJobs, match), tenant, fit))
      return WithTasks(session, ToJob(*row));
  }
  return absl::NotFoundError(absl::StrCat("there is no fit with the id or name ", Quote(fit)));
}

absl::StatusOr<v1::FitJob> GetJob(Database& database, const std::string& tenant,
                                  const std::string& fit) {
  return database.Read([&](Session& session) { return GetJob(session, tenant, fit); });
}

absl::StatusOr<v1::ListFitsResponse> ListJobs(Database& database, const std::string& tenant,
                                              const v1::ListFitsRequest& request) {
  ASSIGN_OR_RETURN(v1::ListFitsResponse page, List(database, kSelectJobs, tenant, request,
                                                   &v1::ListFitsResponse::mutable_fits, ToJob));
  RETURN_IF_ERROR(database.Read([&](Session& session) {
    for (v1::FitJob& job : *page.mutable_fits()) AddTaskProgress(session, job);
    return absl::OkStatus();
  }));
  return page;
}

absl::StatusOr<v1::FitJob> CancelJob(Database& database, const std::string& tenant,
                                     const std::string& fit) {
  // A fit must end before it, or its data, can be deleted.
  return database.Free(Durability::kDurable, [&](Session& session) -> absl::StatusOr<v1::FitJob> {
    ASSIGN_OR_RETURN(const v1::FitJob job, GetJob(session, tenant, fit));
    session.Run("UPDATE jobs SET state = $2, end_time = {now} WHERE id = $1 AND end_time = 0",
                job.id(), v1::FIT_STATE_CANCELLED);
    EraseRounds(session, job.id());
    return GetJob(session, tenant, job.id());
  });
}

absl::Status DeleteJob(Database& database, const std::string& tenant,
                       const v1::DeleteFitRequest& request) {
  return database.Free(Durability::kDurable, [&](Session& session) -> absl::Status {
    session.LockKey(tenant);
    ASSIGN_OR_RETURN(const v1::FitJob job, GetJob(session, tenant, request.fit()));
    if (!HasEnded(job)) {
      return absl::FailedPreconditionError(
          absl::StrCat("fit ", job.id(), " has not ended; wait for it or cancel it"));
    }
    EraseJob(session, job.id());
    DeleteDatasetIfUnused(session, job.dataset_id());
    return absl::OkStatus();
  });
}

void EraseJob(Session& session, const std::string& id) {
  session.Run("DELETE FROM jobs WHERE id = $1", id);
  // The points of a fit that succeeded are its model's.
  if (!session.First("SELECT id FROM models WHERE id = $1", id)) DiscardParts(session, id);
}

absl::StatusOr<int> CountQueuedJobs(Database& database) {
  return database.Read(
      [](Session& session) -> absl::StatusOr<int> { return CountQueued(session); });
}

}  // namespace grouppath::server
