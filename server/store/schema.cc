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
  const char* postgres_only = "";
  const char* sqlite_only = "";
};

// Never change a migration that has been released; add one. Times are in microseconds since 1970.
// A semicolon at the end of a line ends a statement.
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
              .postgres_only = "ALTER TABLE parts ALTER COLUMN bytes SET STORAGE EXTERNAL"},

    // Replicas of release 0.1.0 go on working after this one. They leave the new columns at their
    // defaults, and they reach the parts through a view.
    Migration{.everywhere = R"sql(
ALTER TABLE parts RENAME TO stored_parts;
-- The trial writes that 0.1.0 could leave behind.
DELETE FROM stored_parts WHERE kind = 0;

-- Data that any number of one tenant's data sets share. Its parts have its id.
CREATE TABLE contents (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  digest TEXT NOT NULL DEFAULT '',
  gapless_file BIGINT NOT NULL DEFAULT 0,
  stored_bytes BIGINT NOT NULL DEFAULT 0);
CREATE INDEX contents_by_digest ON contents (tenant, digest);

-- The ids whose parts are still to be deleted.
CREATE TABLE garbage (id TEXT PRIMARY KEY);

-- `replica` is the one that receives the upload.
ALTER TABLE datasets ADD COLUMN content_id TEXT NOT NULL DEFAULT '';
ALTER TABLE datasets ADD COLUMN replica TEXT NOT NULL DEFAULT '';
CREATE INDEX datasets_by_content ON datasets (content_id);
CREATE INDEX datasets_incomplete ON datasets (id) WHERE complete = 0;

ALTER TABLE jobs ADD COLUMN stored_bytes BIGINT NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN is_local BIGINT NOT NULL DEFAULT 0;
CREATE INDEX jobs_unmeasured ON jobs (id) WHERE stored_bytes = 0 AND state > 3;
ALTER TABLE models ADD COLUMN stored_bytes BIGINT NOT NULL DEFAULT 0;
CREATE INDEX models_unmeasured ON models (id) WHERE stored_bytes = 0;

-- The work of a running job that others may do. `kind` is a tasks::Kind, `helped_by` a HelpedBy.
CREATE TABLE rounds (
  id TEXT NOT NULL,
  kind BIGINT NOT NULL,
  planned BIGINT NOT NULL,
  solved BIGINT NOT NULL DEFAULT 0,
  solver_time BIGINT NOT NULL DEFAULT 0,
  task_bytes BIGINT NOT NULL,
  data_bytes BIGINT NOT NULL,
  threads BIGINT NOT NULL,
  helped_by BIGINT NOT NULL,
  message {bytes} NOT NULL,
  PRIMARY KEY (id, kind));
-- The tasks that have no result yet. `replica` holds one until `lease_end`.
CREATE TABLE tasks (
  id TEXT NOT NULL,
  kind BIGINT NOT NULL,
  number BIGINT NOT NULL,
  replica TEXT NOT NULL DEFAULT '',
  lease_end BIGINT NOT NULL DEFAULT 0,
  losses BIGINT NOT NULL DEFAULT 0,
  PRIMARY KEY (id, kind, number));
CREATE INDEX tasks_held ON tasks (id) WHERE replica <> '';

-- Only for 0.1.0, which looks for data under the data set's own id, and would delete data that
-- another data set shares.
CREATE VIEW parts AS
  SELECT id, kind, number, piece, bytes FROM stored_parts
  UNION ALL
  SELECT d.id, p.kind, p.number, p.piece, p.bytes
  FROM datasets d JOIN stored_parts p ON p.id = d.content_id WHERE d.content_id <> d.id
)sql",
              .postgres_only = R"sql(
CREATE FUNCTION insert_part() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
  INSERT INTO stored_parts VALUES (NEW.id, NEW.kind, NEW.number, NEW.piece, NEW.bytes); RETURN NEW; END';
CREATE TRIGGER insert_part INSTEAD OF INSERT ON parts FOR EACH ROW EXECUTE FUNCTION insert_part();
CREATE FUNCTION delete_part() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
  DELETE FROM stored_parts WHERE (id, kind, number, piece) = (OLD.id, OLD.kind, OLD.number, OLD.piece)
  AND NOT EXISTS (SELECT id FROM contents WHERE id = OLD.id); RETURN OLD; END';
CREATE TRIGGER delete_part INSTEAD OF DELETE ON parts FOR EACH ROW EXECUTE FUNCTION delete_part();

-- Room that is held back for deleting on a full disk. It never has a row. It has no index and no
-- column for large values, since TRUNCATE would need room to make their files anew.
CREATE TABLE disk_reserve (filler CHAR(400))
  WITH (autovacuum_enabled = false, vacuum_truncate = false)
)sql",
              .sqlite_only = R"sql(
CREATE TRIGGER insert_part INSTEAD OF INSERT ON parts BEGIN
  INSERT INTO stored_parts VALUES (NEW.id, NEW.kind, NEW.number, NEW.piece, NEW.bytes); END;
CREATE TRIGGER delete_part INSTEAD OF DELETE ON parts BEGIN
  DELETE FROM stored_parts WHERE (id, kind, number, piece) = (OLD.id, OLD.kind, OLD.number, OLD.piece)
  AND NOT EXISTS (SELECT id FROM contents WHERE id = OLD.id); END
)sql"}};

void RunScript(Session& session, const char* script) {
  for (const absl::string_view statement : absl::StrSplit(script, ";\n", absl::SkipWhitespace())) {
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
    const Migration& migration = kMigrations[version];
    RunScript(session, migration.everywhere);
    RunScript(session, is_file ? migration.sqlite_only : migration.postgres_only);
  }
  session.Run("UPDATE grouppath_schema SET version = $1", version);
  return absl::OkStatus();
}

}  // namespace grouppath::server
