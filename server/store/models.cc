#include "server/store/models.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/time_util.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/store/datasets.h"
#include "server/store/garbage.h"
#include "server/store/listing.h"

namespace grouppath::server {
namespace {

using google::protobuf::util::TimeUtil;

constexpr char kSelectModels[] =
    "SELECT t.id, t.create_time, t.name, t.summary FROM models t WHERE t.tenant = $1";

absl::StatusOr<v1::ModelSummary> Find(Session& session, const std::string& tenant,
                                      const std::string& model) {
  RETURN_IF_ERROR(CheckIdentifier("model", model));
  for (const char* match : {" AND id = $2", " AND name = $2 AND name <> ''"}) {
    if (const auto row = session.First(absl::StrCat(kSelectModels, match), tenant, model)) {
      return ToModelSummary(*row);
    }
  }
  return absl::NotFoundError(absl::StrCat("there is no model with the id or name ", Quote(model)));
}

}  // namespace

v1::ModelSummary ToModelSummary(std::span<const Cell> cells) {
  v1::ModelSummary summary;
  summary.ParseFromString(cells[3].bytes);
  *summary.mutable_create_time() = TimeUtil::MicrosecondsToTimestamp(cells[1].integer);
  summary.set_name(cells[2].bytes);
  return summary;
}

void InsertModel(Session& session, const std::string& tenant, const std::string& request_id,
                 const ModelDraft& draft) {
  const v1::ModelSummary& summary = draft.summary;
  InsertParts(session, summary.id(), kHeaderParts, draft.header);
  session.Run("UPDATE models SET name = '' WHERE tenant = $1 AND name = $2 AND name <> ''", tenant,
              summary.name());
  session.Run(
      "INSERT INTO models (id, tenant, name, request_id, dataset_id, create_time, summary,"
      " stored_bytes) VALUES ($1, $2, $3, $4, $5, {now}, $6, $7)",
      summary.id(), tenant, summary.name(), request_id, summary.dataset_id(),
      Blob{summary.SerializeAsString()}, BytesOfParts(session, summary.id()));
}

absl::StatusOr<v1::ModelSummary> ImportModel(Database& database, const std::string& tenant,
                                             const std::string& request_id, const ModelDraft& draft,
                                             std::span<const Part> points) {
  return database.Write(
      Durability::kDurable, [&](Session& session) -> absl::StatusOr<v1::ModelSummary> {
        session.LockKey(tenant);
        if (const auto earlier = session.First(
                absl::StrCat(kSelectModels, " AND request_id = $2 AND request_id <> ''"), tenant,
                request_id)) {
          return ToModelSummary(*earlier);
        }
        InsertParts(session, draft.summary.id(), kPointParts, points);
        InsertModel(session, tenant, request_id, draft);
        RETURN_IF_ERROR(database.CheckQuota(session, tenant));
        return Find(session, tenant, draft.summary.id());
      });
}

absl::StatusOr<v1::ModelSummary> GetModel(Database& database, const std::string& tenant,
                                          const std::string& model) {
  return database.Read([&](Session& session) { return Find(session, tenant, model); });
}

absl::StatusOr<absl::flat_hash_map<std::string, std::string>> NamesOfModels(
    Database& database, std::span<const std::string> ids) {
  // A fixed number, so that one prepared statement serves. The spare ones are empty.
  constexpr std::size_t kAtOnce = 32;
  std::string sql = "SELECT id, name FROM models WHERE id IN ($1";
  for (std::size_t number = 2; number <= kAtOnce; ++number) absl::StrAppend(&sql, ", $", number);
  sql += ")";

  absl::flat_hash_map<std::string, std::string> names;
  RETURN_IF_ERROR(database.Read([&](Session& session) {
    for (std::size_t first = 0; first < ids.size(); first += kAtOnce) {
      std::vector<Argument> some(kAtOnce, absl::string_view());
      for (std::size_t at = first; at < std::min(first + kAtOnce, ids.size()); ++at) {
        some[at - first] = absl::string_view(ids[at]);
      }
      for (const Row& row : session.RunWith(sql, some)) names[row[0].bytes] = row[1].bytes;
    }
    return absl::OkStatus();
  }));
  return names;
}

absl::StatusOr<v1::ListModelsResponse> ListModels(Database& database, const std::string& tenant,
                                                  const v1::ListModelsRequest& request) {
  return List(database, kSelectModels, tenant, request, &v1::ListModelsResponse::mutable_models,
              ToModelSummary);
}

absl::StatusOr<std::string> DeleteModel(Database& database, const std::string& tenant,
                                        const std::string& model) {
  return database.Free(Durability::kDurable, [&](Session& session) -> absl::StatusOr<std::string> {
    session.LockKey(tenant);
    ASSIGN_OR_RETURN(const v1::ModelSummary summary, Find(session, tenant, model));
    session.Run("DELETE FROM models WHERE id = $1", summary.id());
    session.Run("DELETE FROM jobs WHERE id = $1", summary.id());
    DiscardParts(session, summary.id());
    DeleteDatasetIfUnused(session, summary.dataset_id());
    return summary.id();
  });
}

}  // namespace grouppath::server
