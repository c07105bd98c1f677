#include "server/store/database.h"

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

constexpr absl::Duration kConnectPause = absl::Milliseconds(100);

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

absl::StatusOr<std::unique_ptr<Database>> Database::Open(const std::string& location) {
  ASSIGN_OR_RETURN(std::unique_ptr<Driver> opened, OpenDriver(location));
  auto database = std::make_unique<Database>(std::move(opened));
  Driver& driver = *database->driver_;
  absl::Status status = [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const int version, database->Read([&](Session& session) {
      return SchemaVersion(session, driver.IsFile());
    }));
    ASSIGN_OR_RETURN(std::unique_ptr<Connection> connection, database->Borrow(/*write=*/false));
    const absl::Status adopted = driver.Adopt(*connection, database->replica_);
    database->Return(std::move(connection), /*write=*/false);
    RETURN_IF_ERROR(adopted);
    if (version == LatestSchemaVersion()) return absl::OkStatus();
    return database->Write(Durability::kDurable,
                           [&](Session& session) { return Migrate(session, driver.IsFile()); });
  }();
  if (status.ok()) return database;
  // A URL may hold a password.
  if (!driver.IsFile()) return status;
  return absl::Status(status.code(), absl::StrFormat("%s: %s", location, status.message()));
}

absl::Duration Database::ReachableFor() {
  const MonitorLock lock(monitor_);
  return absl::Now() - connect_failed_;
}

absl::Status Database::Probe() {
  if (!write_failed_) {
    return Read([](Session& session) {
      session.Run("SELECT version FROM grouppath_schema");
      return absl::OkStatus();
    });
  }
  // Large enough not to slip into the slack of a full disk.
  const std::string filler(std::size_t{1} << 20, '.');
  RETURN_IF_ERROR(Write(Durability::kDurable, [&](Session& session) {
    session.Run("INSERT INTO parts VALUES ($1, 0, 0, 0, $2) ON CONFLICT DO NOTHING", replica_,
                Blob{filler});
    return absl::OkStatus();
  }));
  RETURN_IF_ERROR(Write(Durability::kLazy, [&](Session& session) {
    session.Run("DELETE FROM parts WHERE id = $1", replica_);
    return absl::OkStatus();
  }));
  write_failed_ = false;
  return absl::OkStatus();
}

absl::Status Database::Execute(std::optional<Durability> write,
                               absl::FunctionRef<absl::Status(Session&)> body) {
  ASSIGN_OR_RETURN(std::unique_ptr<Connection> connection, Borrow(write.has_value()));
  const absl::Cleanup give_back = [&] { Return(std::move(connection), write.has_value()); };
  Session session(*connection);
  if (!write) {
    const absl::Status outcome = body(session);
    return session.Status().ok() ? outcome : session.Status();
  }
  absl::Status failure = connection->Begin(*write);
  absl::Status outcome;
  if (failure.ok()) {
    outcome = body(session);
    if (outcome.ok()) session.Run("COMMIT");
    failure = session.Status();
  }
  if (!outcome.ok() || !failure.ok()) connection->Run("ROLLBACK", {}).IgnoreError();
  if (absl::IsUnavailable(failure)) write_failed_ = true;
  return failure.ok() ? outcome : failure;
}

absl::StatusOr<std::unique_ptr<Connection>> Database::Borrow(bool write) {
  absl::Status failure;
  {
    const MonitorLock lock(monitor_);
    if (write) {
      const std::int64_t ticket = write_tickets_++;
      const int at_once = driver_->IsFile() ? 1 : kMaxWriters;
      monitor_.Await([&] { return ticket < writes_ended_ + at_once; });
    } else {
      monitor_.Await([&] { return readers_ < kMaxReaders; });
      ++readers_;
    }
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
  if (write && connection != nullptr && !connection->Usable()) connection.reset();
  const MonitorLock lock(monitor_);
  if (connection != nullptr) idle_.push_back(std::move(connection));
  if (write) {
    ++writes_ended_;
  } else {
    --readers_;
  }
  monitor_.NotifyAll();
}

}  // namespace grouppath::server
