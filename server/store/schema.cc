#include "server/store/schema.h"

#include <algorithm>
#include <array>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "model/common/status_macros.h"

namespace grouppath::server {
namespace {

struct Migration {
  const char* everywhere;
  const char* postgres_only;
};

// Never change a migration that has been released; add one. Times are in microseconds since 1970.
// No column is NULL: '' and 0 stand for none. A `summary` is the API's message for its row.
constexpr std::array kMigrations = {
    Migration{.everywhere = R"sql(
CREATE TABLE grouppath_schema (version BIGINT NOT NULL);
INSERT INTO grouppath_schema VALUES (0);

-- Everything large, as messages of bounded size. `kind` is a PartKind.
CREATE TABLE parts (
  id TEXT NOT NULL,
  kind BIGINT NOT NULL,
  number BIGINT NOT NULL,
  piece BIGINT NOT NULL,
  bytes {bytes} NOT NULL,
  PRIMARY KEY (id, kind, number, piece));

CREATE TABLE datasets (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  request_id TEXT NOT NULL DEFAULT '',
  complete BIGINT NOT NULL DEFAULT 0,
  is_temporary BIGINT NOT NULL DEFAULT 1,
  create_time BIGINT NOT NULL,
  summary {bytes} NOT NULL);
CREATE INDEX datasets_by_time ON datasets (tenant, create_time, id);
CREATE UNIQUE INDEX datasets_by_request ON datasets (tenant, request_id) WHERE request_id <> '';

-- `state` is a FitState. `replica` holds the job until `lease_end`.
CREATE TABLE jobs (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  name TEXT NOT NULL,
  request_id TEXT NOT NULL,
  dataset_id TEXT NOT NULL,
  memory_bytes BIGINT NOT NULL,
  state BIGINT NOT NULL,
  replica TEXT NOT NULL,
  lease_end BIGINT NOT NULL,
  attempts BIGINT NOT NULL DEFAULT 0,
  lost_attempts BIGINT NOT NULL DEFAULT 0,
  solved_points BIGINT NOT NULL DEFAULT 0,
  solved_folds BIGINT NOT NULL DEFAULT 0,
  create_time BIGINT NOT NULL,
  start_time BIGINT NOT NULL DEFAULT 0,
  end_time BIGINT NOT NULL DEFAULT 0,
  error_code BIGINT NOT NULL DEFAULT 0,
  error_message TEXT NOT NULL DEFAULT '',
  summary {bytes} NOT NULL);
CREATE INDEX jobs_by_time ON jobs (tenant, create_time, id);
CREATE INDEX jobs_by_start ON jobs (tenant, start_time);
CREATE INDEX jobs_by_name ON jobs (tenant, name, create_time) WHERE name <> '';
CREATE INDEX jobs_by_state ON jobs (state, tenant);
CREATE INDEX jobs_by_dataset ON jobs (dataset_id);
CREATE UNIQUE INDEX jobs_by_request ON jobs (tenant, request_id) WHERE request_id <> '';

CREATE TABLE models (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  name TEXT NOT NULL,
  request_id TEXT NOT NULL,
  dataset_id TEXT NOT NULL,
  create_time BIGINT NOT NULL,
  summary {bytes} NOT NULL);
CREATE INDEX models_by_time ON models (tenant, create_time, id);
CREATE INDEX models_by_dataset ON models (dataset_id);
CREATE UNIQUE INDEX models_by_name ON models (tenant, name) WHERE name <> '';
CREATE UNIQUE INDEX models_by_request ON models (tenant, request_id) WHERE request_id <> ''
)sql",
              // Doubles do not compress, and trying is slow.
              .postgres_only = "ALTER TABLE parts ALTER COLUMN bytes SET STORAGE EXTERNAL"}};

void RunScript(Session& session, const char* script) {
  for (const absl::string_view statement : absl::StrSplit(script, ';', absl::SkipWhitespace())) {
    session.Run(std::string(statement));
  }
}

}  // namespace

int LatestSchemaVersion() { return kMigrations.size(); }

absl::StatusOr<int> SchemaVersion(Session& session, bool is_file) {
  const std::vector<Row> tables = session.Run("SELECT name FROM {tables}");
  if (std::ranges::none_of(tables,
                           [](const Row& row) { return row[0].bytes == "grouppath_schema"; })) {
    if (tables.empty() || !is_file) return 0;
    return absl::FailedPreconditionError("this database is not a grouppath store");
  }
  const std::int64_t version = session.Integer("SELECT version FROM grouppath_schema");
  if (version >= 0 && version <= LatestSchemaVersion()) return version;
  return absl::FailedPreconditionError(absl::StrCat("the store has schema version ", version,
                                                    ", from a newer release; this one knows up to ",
                                                    LatestSchemaVersion()));
}

absl::Status Migrate(Session& session, bool is_file) {
  session.LockKey("the schema");
  ASSIGN_OR_RETURN(int version, SchemaVersion(session, is_file));
  for (; version < LatestSchemaVersion(); ++version) {
    RunScript(session, kMigrations[version].everywhere);
    if (!is_file) RunScript(session, kMigrations[version].postgres_only);
  }
  session.Run("UPDATE grouppath_schema SET version = $1", version);
  return absl::OkStatus();
}

}  // namespace grouppath::server
