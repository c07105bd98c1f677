#include "server/store/datasets.h"

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/time_util.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/store/garbage.h"
#include "server/store/listing.h"

namespace grouppath::server {
namespace {

using google::protobuf::util::TimeUtil;

constexpr char kSelectDatasets[] =
    "SELECT t.id, t.create_time, t.summary, t.content_id FROM datasets t"
    " WHERE t.tenant = $1 AND t.complete = 1";

v1::Dataset ToDataset(std::span<const Cell> row) {
  v1::Dataset dataset;
  dataset.ParseFromString(row[2].bytes);
  *dataset.mutable_create_time() = TimeUtil::MicrosecondsToTimestamp(row[1].integer);
  return dataset;
}

// A data set that release 0.1.0 stored has its parts under its own id.
std::string ContentId(const std::string& dataset_id, const Cell& content_id) {
  return content_id.bytes.empty() ? dataset_id : content_id.bytes;
}

absl::StatusOr<Row> FindDataset(Session& session, const std::string& tenant,
                                const std::string& id) {
  RETURN_IF_ERROR(CheckIdentifier("dataset_id", id));
  std::optional<Row> row = session.First(absl::StrCat(kSelectDatasets, " AND id = $2"), tenant, id);
  if (!row) return absl::NotFoundError(absl::StrCat("there is no data set ", Quote(id)));
  return *std::move(row);
}

std::optional<Row> EarlierTry(Session& session, const DatasetDraft& draft) {
  return session.First(absl::StrCat(kSelectDatasets, " AND request_id = $2 AND request_id <> ''"),
                       draft.tenant, draft.request_id);
}

// One of the tenant's data sets that has the draft's digest. Other tenants' play no part.
std::optional<Row> SameData(Session& session, const DatasetDraft& draft) {
  return session.First(
      "SELECT t.id, t.create_time, t.summary, t.content_id"
      " FROM contents c JOIN datasets t ON t.content_id = c.id"
      " WHERE c.tenant = $1 AND c.digest = $2 AND c.digest <> '' LIMIT 1",
      draft.tenant, draft.summary.digest());
}

// Until an upload is complete, its time is that of its latest part, by which it expires. Its
// content has the same id.
absl::Status Append(Session& session, const DatasetDraft& draft, const std::string& replica) {
  const std::string& id = draft.summary.id();
  if (!draft.parts.empty() && draft.parts.front().number == 0) {
    session.Run(
        "INSERT INTO datasets (id, tenant, create_time, summary, content_id, replica)"
        " VALUES ($1, $2, {now}, $3, $1, $4)",
        id, draft.tenant, Blob{}, replica);
    session.Run("INSERT INTO contents (id, tenant) VALUES ($1, $2)", id, draft.tenant);
  } else if (!session.First("UPDATE datasets SET create_time = {now} WHERE id = $1 RETURNING id",
                            id)) {
    return absl::AbortedError("the upload was idle for so long that it expired; send it again");
  }
  // A standby may take over without the latest parts. With a gap, the data would not be what its
  // digest says.
  if (draft.stored_parts > 0 &&
      !session.First("SELECT number FROM stored_parts WHERE id = $1 AND kind = $2 AND number = $3",
                     id, kDataParts, draft.stored_parts - 1)) {
    return absl::UnavailableError("the store lost part of the upload in a failover; send it again");
  }
  InsertParts(session, id, kDataParts, draft.parts);
  session.Run("UPDATE contents SET stored_bytes = stored_bytes + $2 WHERE id = $1", id,
              BytesOfParts(draft.parts));
  return absl::OkStatus();
}

// Stores the draft as one more data set on the content of `same`, a row from SameData.
void Share(Session& session, const DatasetDraft& draft, const Row& same) {
  v1::Dataset summary;
  summary.ParseFromString(same[2].bytes);
  summary.set_id(draft.summary.id());
  summary.set_name(draft.summary.name());
  summary.set_temporary(draft.summary.temporary());
  session.Run(
      "INSERT INTO datasets (id, tenant, request_id, complete, is_temporary, create_time, summary,"
      " content_id) VALUES ($1, $2, $3, 1, $4, {now}, $5, $6)",
      summary.id(), draft.tenant, draft.request_id, summary.temporary() ? 1 : 0,
      Blob{summary.SerializeAsString()}, same[3].bytes);
}

void Erase(Session& session, const std::string& id) {
  const std::optional<Row> row =
      session.First("DELETE FROM datasets WHERE id = $1 RETURNING content_id", id);
  if (row) DeleteContentIfUnused(session, ContentId(id, (*row)[0]));
}

std::optional<Row> UnfinishedFit(Session& session, const std::string& dataset_id) {
  return session.First("SELECT id FROM jobs WHERE dataset_id = $1 AND end_time = 0 LIMIT 1",
                       dataset_id);
}

}  // namespace

absl::Status AppendToDataset(Database& database, const DatasetDraft& draft) {
  return database.Write(Durability::kLazy, [&](Session& session) -> absl::Status {
    RETURN_IF_ERROR(Append(session, draft, database.Replica()));
    return database.CheckQuota(session, draft.tenant);
  });
}

absl::StatusOr<v1::Dataset> CompleteDataset(Database& database, const DatasetDraft& draft) {
  return database.Write(Durability::kDurable, [&](Session& session) -> absl::StatusOr<v1::Dataset> {
    session.LockKey(draft.tenant);
    ASSIGN_OR_RETURN(v1::Dataset dataset, CompleteDataset(session, draft));
    // A retry adds nothing.
    if (dataset.id() == draft.summary.id())
      RETURN_IF_ERROR(database.CheckQuota(session, draft.tenant));
    return dataset;
  });
}

absl::StatusOr<v1::Dataset> CompleteDataset(Session& session, const DatasetDraft& draft) {
  const std::string& id = draft.summary.id();
  if (const std::optional<Row> earlier = EarlierTry(session, draft)) {
    Erase(session, id);
    return ToDataset(*earlier);
  }
  if (const std::optional<Row> same = SameData(session, draft)) {
    Erase(session, id);
    Share(session, draft, *same);
    return GetDataset(session, draft.tenant, id);
  }
  RETURN_IF_ERROR(Append(session, draft, /*replica=*/""));
  session.Run("UPDATE contents SET digest = $2, gapless_file = $3 WHERE id = $1", id,
              draft.summary.digest(), draft.gapless_file ? 1 : 0);
  session.Run(
      "UPDATE datasets SET complete = 1, request_id = $2, is_temporary = $3, summary = $4"
      " WHERE id = $1",
      id, draft.request_id, draft.summary.temporary() ? 1 : 0,
      Blob{draft.summary.SerializeAsString()});
  return GetDataset(session, draft.tenant, id);
}

absl::StatusOr<v1::Dataset> ReuseDataset(Database& database, const DatasetDraft& draft) {
  const absl::Status unknown = absl::NotFoundError("there is no data with that digest; upload it");
  // Every upload asks first, and mostly in vain, so this looks before it takes a lock.
  RETURN_IF_ERROR(database.Read([&](Session& session) {
    return SameData(session, draft) || EarlierTry(session, draft) ? absl::OkStatus() : unknown;
  }));
  return database.Write(Durability::kDurable, [&](Session& session) -> absl::StatusOr<v1::Dataset> {
    session.LockKey(draft.tenant);
    if (const std::optional<Row> earlier = EarlierTry(session, draft)) return ToDataset(*earlier);
    const std::optional<Row> same = SameData(session, draft);
    if (!same) return unknown;
    Share(session, draft, *same);
    RETURN_IF_ERROR(database.CheckQuota(session, draft.tenant));
    return GetDataset(session, draft.tenant, draft.summary.id());
  });
}

absl::Status AbandonDataset(Database& database, const std::string& id) {
  return database.Free(Durability::kLazy, [&](Session& session) {
    // A commit whose answer was lost may have completed it.
    if (session.First("SELECT id FROM datasets WHERE id = $1 AND complete = 0 {lock}", id)) {
      Erase(session, id);
    }
    return absl::OkStatus();
  });
}

absl::StatusOr<v1::Dataset> GetDataset(Session& session, const std::string& tenant,
                                       const std::string& id) {
  ASSIGN_OR_RETURN(const Row row, FindDataset(session, tenant, id));
  return ToDataset(row);
}

absl::StatusOr<LocatedDataset> LocateDataset(Database& database, const std::string& tenant,
                                             const std::string& id) {
  return database.Read([&](Session& session) -> absl::StatusOr<LocatedDataset> {
    ASSIGN_OR_RETURN(const Row row, FindDataset(session, tenant, id));
    LocatedDataset located{.summary = ToDataset(row), .content_id = ContentId(id, row[3])};
    located.gapless_file =
        !located.summary.file().empty() &&
        session
            .First("SELECT id FROM contents WHERE id = $1 AND gapless_file = 1", located.content_id)
            .has_value();
    return located;
  });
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

absl::StatusOr<v1::Dataset> DeleteDataset(Database& database, const std::string& tenant,
                                          const std::string& id) {
  return database.Free(Durability::kDurable, [&](Session& session) -> absl::StatusOr<v1::Dataset> {
    session.LockKey(tenant);
    ASSIGN_OR_RETURN(v1::Dataset dataset, GetDataset(session, tenant, id));
    if (const std::optional<Row> fit = UnfinishedFit(session, id)) {
      return absl::FailedPreconditionError(absl::StrCat(
          "data set ", id, " is in use by fit ", (*fit)[0].bytes, "; wait for it or cancel it"));
    }
    Erase(session, id);
    return dataset;
  });
}

void DeleteContentIfUnused(Session& session, const std::string& id) {
  if (session.First("SELECT id FROM datasets WHERE content_id = $1 LIMIT 1", id)) return;
  session.Run("DELETE FROM contents WHERE id = $1", id);
  DiscardParts(session, id);
}

void DeleteDatasetIfUnused(Session& session, const std::string& id) {
  if (session.First("SELECT id FROM datasets WHERE id = $1 AND is_temporary = 1 {lock}", id) &&
      !UnfinishedFit(session, id) &&
      !session.First("SELECT id FROM models WHERE dataset_id = $1 LIMIT 1", id)) {
    Erase(session, id);
  }
}

}  // namespace grouppath::server
