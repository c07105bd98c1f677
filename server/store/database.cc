#include "server/store/database.h"

#include <algorithm>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/store/schema.h"

namespace grouppath::server {
namespace {

// Counted apart, so that predictions never wait for a connection behind writes.
constexpr int kMaxReaders = 6;
constexpr int kMaxWriters = 6;
// All of a tenant's writes may be waiting for its lock, as behind a large import. Its calls and its
// fits count as two tenants, so this leaves a connection for the others, and for renewing leases.
constexpr int kKeptWriters = 2;

constexpr absl::Duration kConnectPause = absl::Milliseconds(100);

// For so long after the disk was full, the room that a delete frees is taken to be needed at once.
constexpr absl::Duration kShortage = absl::Minutes(10);
// Reclaiming it is then repeated for this long, since rows that a running statement can still see
// cannot be reclaimed at the first try.
constexpr absl::Duration kUrgency = absl::Seconds(3);

// Longer than a client pauses between its tries, so a disk that refuses them all is seen
// throughout.
constexpr absl::Duration kRecentRefusal = absl::Seconds(3);

// A migration locks whole tables while older replicas work on them, so PostgreSQL may end it to
// break a deadlock.
constexpr int kMigrationTries = 10;

absl::StatusOr<std::unique_ptr<Driver>> OpenDriver(const std::string& location) {
  if (absl::StartsWith(location, "postgresql://") || absl::StartsWith(location, "postgres://")) {
    return OpenPostgres(location);
  }
  // A mistyped URL, or libpq's form of keywords, must not become a file named after a password.
  const auto starts = [&](const char* start) {
    return absl::StartsWithIgnoreCase(location, start);
  };
  if (absl::StrContains(location, "://") || absl::StrContains(location, "password=") ||
      starts("postgres:") || starts("postgresql:") || starts("host=") || starts("dbname=")) {
    return absl::InvalidArgumentError("--store must be a file or a postgresql:// URL");
  }
  return OpenSqlite(location);
}

}  // namespace

std::vector<Row> Session::RunWith(const std::string& sql, std::span<const Argument> arguments) {
  if (!status_.ok()) return {};
  absl::StatusOr<std::vector<Row>> rows = connection_.Run(sql, arguments);
  if (rows.ok()) return *std::move(rows);
  status_ = rows.status();
  return {};
}

void Session::LockKey(const std::string& key) {
  if (status_.ok()) status_ = connection_.LockKey(key);
}

std::string NewId() {
  std::random_device random;
  return absl::StrFormat("%08x%08x", random(), random());
}

Database::Database(std::unique_ptr<Driver> driver, std::int64_t bytes_per_tenant)
    : driver_(std::move(driver)),
      quota_(bytes_per_tenant),
      readers_(kMaxReaders),
      writers_(driver_->IsFile() ? 1 : kMaxWriters, kKeptWriters) {}

absl::StatusOr<std::unique_ptr<Database>> Database::Open(const std::string& location,
                                                         std::int64_t bytes_per_tenant) {
  ASSIGN_OR_RETURN(std::unique_ptr<Driver> opened, OpenDriver(location));
  auto database = std::make_unique<Database>(std::move(opened), bytes_per_tenant);
  Driver& driver = *database->driver_;
  absl::Status status = [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const int version, database->Read([&](Session& session) {
      return SchemaVersion(session, driver.IsFile());
    }));
    ASSIGN_OR_RETURN(std::unique_ptr<Connection> connection, database->Borrow(/*write=*/false));
    const absl::Status adopted = driver.Adopt(*connection, database->replica_);
    database->Return(std::move(connection), /*write=*/false);
    RETURN_IF_ERROR(adopted);
    return version == LatestSchemaVersion() ? absl::OkStatus() : database->MigrateSchema();
  }();
  if (status.ok()) return database;
  // A URL may hold a password.
  if (!driver.IsFile()) return status;
  return absl::Status(status.code(), absl::StrFormat("%s: %s", location, status.message()));
}

absl::Status Database::MigrateSchema() {
  absl::Status status;
  for (int tries = 0; tries < kMigrationTries; ++tries) {
    // Nothing can be deleted before it, so it may use the reserve.
    status = Free(Durability::kDurable,
                  [&](Session& session) { return Migrate(session, driver_->IsFile()); });
    if (!absl::IsUnavailable(status) || driver_->IsFile()) break;
  }
  write_failed_ = false;
  has_freed_ = false;
  return status;
}

absl::Duration Database::ReachableFor() {
  const MonitorLock lock(monitor_);
  return absl::Now() - std::max(connect_failed_, probe_failed_);
}

absl::Status Database::Probe() {
  absl::Status status =
      write_failed_ ? TryWriting() : Select("SELECT version FROM grouppath_schema").status();
  if (!status.ok()) {
    const MonitorLock lock(monitor_);
    probe_failed_ = absl::Now();
  }
  return status;
}

absl::Status Database::RecentLackOfRoom() {
  const MonitorLock lock(monitor_);
  return absl::Now() < disk_full_at_ + kRecentRefusal ? lack_of_room_ : absl::OkStatus();
}

absl::Status Database::TryWriting() {
  // Large enough not to slip into the slack of a full disk.
  const std::string filler(std::size_t{1} << 20, '.');
  // In one transaction, so that no failure can leave the part behind. It takes its room all the
  // same.
  RETURN_IF_ERROR(Write(Durability::kDurable, [&](Session& session) {
    session.Run("INSERT INTO stored_parts VALUES ($1, 0, 0, 0, $2)", replica_, Blob{filler});
    session.Run("DELETE FROM stored_parts WHERE id = $1", replica_);
    return absl::OkStatus();
  }));
  write_failed_ = false;
  return absl::OkStatus();
}

absl::StatusOr<bool> Database::Reclaim() {
  ASSIGN_OR_RETURN(std::unique_ptr<Connection> connection, Borrow(/*write=*/true));
  const absl::Cleanup give_back = [&] { Return(std::move(connection), /*write=*/true); };
  bool urgent = false;
  {
    const MonitorLock lock(monitor_);
    urgent = std::exchange(room_wanted_, false);
    if (urgent) urgent_until_ = absl::Now() + kUrgency;
    urgent |= absl::Now() < urgent_until_;
  }
  return connection->Reclaim(urgent);
}

absl::Status Database::Execute(std::optional<Transaction> write,
                               absl::FunctionRef<absl::Status(Session&)> body) {
  ASSIGN_OR_RETURN(std::unique_ptr<Connection> connection, Borrow(write.has_value()));
  const absl::Cleanup give_back = [&] { Return(std::move(connection), write.has_value()); };
  if (!write) {
    Session session(*connection);
    const absl::Status outcome = body(session);
    return session.Status().ok() ? outcome : session.Status();
  }
  // The body's own result, as against a failure of the store.
  absl::Status outcome;
  const auto transaction = [&] {
    absl::Status failure = connection->Begin(write->durability);
    if (failure.ok()) {
      Session session(*connection);
      outcome = body(session);
      failure = session.Status();
    }
    if (failure.ok() && outcome.ok()) failure = connection->Commit(write->purpose);
    if (!failure.ok() || !outcome.ok()) connection->Run("ROLLBACK", {}).IgnoreError();
    return failure;
  };
  absl::Status failure = transaction();
  const bool full = IsDiskFull(failure);
  if (full) failure = connection->RetryWithRoom(write->purpose, failure, transaction);
  if (full || write->purpose == Purpose::kFree) {
    const MonitorLock lock(monitor_);
    if (full) {
      disk_full_at_ = absl::Now();
      lack_of_room_ = IsDiskFull(failure) ? failure : absl::OkStatus();
    }
    room_wanted_ |= absl::Now() < disk_full_at_ + kShortage;
  }
  if (absl::IsUnavailable(failure)) write_failed_ = true;
  return failure.ok() ? outcome : failure;
}

absl::StatusOr<std::unique_ptr<Connection>> Database::Borrow(bool write) {
  (write ? writers_ : readers_).Begin();
  absl::Status failure;
  {
    const MonitorLock lock(monitor_);
    while (!idle_.empty()) {
      std::unique_ptr<Connection> connection = std::move(idle_.back());
      idle_.pop_back();
      if (connection->Usable()) return connection;
    }
    if (absl::Now() < connect_failed_ + kConnectPause) failure = connect_failure_;
  }
  if (failure.ok()) {
    absl::StatusOr<std::unique_ptr<Connection>> connection = driver_->Connect();
    if (connection.ok()) return connection;
    const MonitorLock lock(monitor_);
    failure = connect_failure_ = connection.status();
    connect_failed_ = absl::Now();
  }
  Return(nullptr, write);
  return failure;
}

void Database::Return(std::unique_ptr<Connection> connection, bool write) {
  // Closing a connection that is still in a transaction frees its locks.
  const bool lost = connection != nullptr && !connection->Usable();
  if (lost) connection.reset();
  std::vector<std::unique_ptr<Connection>> dropped;  // Closed outside the lock.
  const MonitorLock lock(monitor_);
  // The others lead to the same server, which may have frozen or become a standby. Each would find
  // that out only by failing a call of its own.
  if (lost && !driver_->IsFile()) dropped.swap(idle_);
  if (connection != nullptr) idle_.push_back(std::move(connection));
  (write ? writers_ : readers_).End();
}

}  // namespace grouppath::server
