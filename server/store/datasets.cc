#include "server/store/datasets.h"

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/time_util.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/store/listing.h"

namespace grouppath::server {
namespace {

using google::protobuf::util::TimeUtil;

constexpr char kSelectDatasets[] =
    "SELECT t.id, t.create_time, t.summary FROM datasets t WHERE t.tenant = $1 AND t.complete = 1";

v1::Dataset ToDataset(std::span<const Cell> row) {
  v1::Dataset dataset;
  dataset.ParseFromString(row[2].bytes);
  *dataset.mutable_create_time() = TimeUtil::MicrosecondsToTimestamp(row[1].integer);
  return dataset;
}

// Until an upload is complete, its time is that of its latest part, by which it expires.
absl::Status Append(Session& session, const DatasetDraft& draft) {
  const std::string& id = draft.summary.id();
  if (!draft.parts.empty() && draft.parts.front().number == 0) {
    session.Run(
        "INSERT INTO datasets (id, tenant, create_time, summary) VALUES ($1, $2, {now}, $3)", id,
        draft.tenant, Blob{});
  } else if (!session.First("UPDATE datasets SET create_time = {now} WHERE id = $1 RETURNING id",
                            id)) {
    return absl::AbortedError("the upload was idle for so long that it expired; send it again");
  }
  InsertParts(session, id, kDataParts, draft.parts);
  return absl::OkStatus();
}

void Erase(Session& session, const std::string& id) {
  session.Run("DELETE FROM datasets WHERE id = $1", id);
  session.Run("DELETE FROM parts WHERE id = $1", id);
}

std::optional<Row> UnfinishedFit(Session& session, const std::string& dataset_id) {
  return session.First("SELECT id FROM jobs WHERE dataset_id = $1 AND end_time = 0 LIMIT 1",
                       dataset_id);
}

}  // namespace

absl::Status AppendToDataset(Database& database, const DatasetDraft& draft) {
  return database.Write(Durability::kLazy,
                        [&](Session& session) { return Append(session, draft); });
}

absl::StatusOr<v1::Dataset> CompleteDataset(Database& database, const DatasetDraft& draft) {
  return database.Write(Durability::kDurable, [&](Session& session) {
    session.LockKey(draft.tenant);
    return CompleteDataset(session, draft);
  });
}

absl::StatusOr<v1::Dataset> CompleteDataset(Session& session, const DatasetDraft& draft) {
  const std::string& id = draft.summary.id();
  if (const auto earlier =
          session.First(absl::StrCat(kSelectDatasets, " AND request_id = $2 AND request_id <> ''"),
                        draft.tenant, draft.request_id)) {
    Erase(session, id);
    return ToDataset(*earlier);
  }
  RETURN_IF_ERROR(Append(session, draft));
  session.Run(
      "UPDATE datasets SET complete = 1, request_id = $2, is_temporary = $3, summary = $4"
      " WHERE id = $1",
      id, draft.request_id, draft.summary.temporary() ? 1 : 0,
      Blob{draft.summary.SerializeAsString()});
  return GetDataset(session, draft.tenant, id);
}

void AbandonDataset(Database& database, const std::string& id) {
  database
      .Write(Durability::kLazy,
             [&](Session& session) {
               // A commit whose answer was lost may have completed it.
               if (session.First("SELECT id FROM datasets WHERE id = $1 AND complete = 0 {lock}",
                                 id)) {
                 Erase(session, id);
               }
               return absl::OkStatus();
             })
      .IgnoreError();
}

absl::StatusOr<v1::Dataset> GetDataset(Session& session, const std::string& tenant,
                                       const std::string& id) {
  RETURN_IF_ERROR(CheckIdentifier("dataset_id", id));
  const std::optional<Row> row =
      session.First(absl::StrCat(kSelectDatasets, " AND id = $2"), tenant, id);
  if (!row) return absl::NotFoundError(absl::StrCat("there is no data set ", Quote(id)));
  return ToDataset(*row);
}

absl::StatusOr<v1::Dataset> GetDataset(Database& database, const std::string& tenant,
                                       const std::string& id) {
  return database.Read([&](Session& session) { return GetDataset(session, tenant, id); });
}

absl::StatusOr<v1::ListDatasetsResponse> ListDatasets(Database& database, const std::string& tenant,
                                                      const v1::ListDatasetsRequest& request) {
  return List(database, kSelectDatasets, tenant, request,
              &v1::ListDatasetsResponse::mutable_datasets, ToDataset);
}

absl::Status DeleteDataset(Database& database, const std::string& tenant, const std::string& id) {
  return database.Write(Durability::kDurable, [&](Session& session) -> absl::Status {
    session.LockKey(tenant);
    RETURN_IF_ERROR(GetDataset(session, tenant, id).status());
    if (const std::optional<Row> fit = UnfinishedFit(session, id)) {
      return absl::FailedPreconditionError(absl::StrCat(
          "data set ", id, " is in use by fit ", (*fit)[0].bytes, "; wait for it or cancel it"));
    }
    Erase(session, id);
    return absl::OkStatus();
  });
}

void DeleteDatasetIfUnused(Session& session, const std::string& id) {
  if (session.First("SELECT id FROM datasets WHERE id = $1 AND is_temporary = 1 {lock}", id) &&
      !UnfinishedFit(session, id) &&
      !session.First("SELECT id FROM models WHERE dataset_id = $1 LIMIT 1", id)) {
    Erase(session, id);
  }
}

}  // namespace grouppath::server
