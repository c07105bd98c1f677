// Connections and transactions, the same for both databases.

#ifndef GROUPPATH_SERVER_STORE_DATABASE_H_
#define GROUPPATH_SERVER_STORE_DATABASE_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/runtime/monitor.h"
#include "server/runtime/turns.h"
#include "server/store/driver.h"
#include "server/store/quota.h"

namespace grouppath::server {

// Runs statements on one connection. After one fails, the rest do nothing and return no rows, and
// that failure replaces the result of the Read or Write; so callers need not check each statement.
class Session {
 public:
  explicit Session(Connection& connection) : connection_(connection) {}

  std::vector<Row> RunWith(const std::string& sql, std::span<const Argument> arguments);

  template <typename... Arguments>
  std::vector<Row> Run(const std::string& sql, const Arguments&... arguments) {
    return RunWith(sql, std::array<Argument, sizeof...(arguments)>{Argument(arguments)...});
  }

  // The first row, if any.
  template <typename... Arguments>
  std::optional<Row> First(const std::string& sql, const Arguments&... arguments) {
    std::vector<Row> rows = Run(sql, arguments...);
    if (rows.empty()) return std::nullopt;
    return std::move(rows.front());
  }

  // The first cell, or 0.
  template <typename... Arguments>
  std::int64_t Integer(const std::string& sql, const Arguments&... arguments) {
    const std::optional<Row> row = First(sql, arguments...);
    return row ? row->front().integer : 0;
  }

  // See Connection::LockKey. Take it before any row, so that transactions cannot deadlock.
  void LockKey(const std::string& key);

  [[nodiscard]] const absl::Status& Status() const { return status_; }

 private:
  Connection& connection_;
  absl::Status status_;
};

// A random id of 16 hexadecimal digits.
std::string NewId();

// A pool of connections to a store whose schema is current. Thread-safe.
class Database {
 public:
  // `location` is a SQLite file or a postgresql:// URL. Creates or migrates the schema, and refuses
  // a store from a newer release without changing it.
  static absl::StatusOr<std::unique_ptr<Database>> Open(const std::string& location,
                                                        std::int64_t bytes_per_tenant = kNoQuota);

  Database(std::unique_ptr<Driver> driver, std::int64_t bytes_per_tenant);

  // Calls `body(Session&)`, which returns a Status or StatusOr. Readers never wait for writers, and
  // each statement sees the latest commit.
  template <typename Body>
  auto Read(Body body) {
    return Call(std::nullopt, body);
  }

  // One statement that only reads.
  template <typename... Arguments>
  absl::StatusOr<std::vector<Row>> Select(const std::string& sql, const Arguments&... arguments) {
    return Read([&](Session& session) -> absl::StatusOr<std::vector<Row>> {
      return session.Run(sql, arguments...);
    });
  }

  // As Read, in a transaction that commits only if the result is OK. On a full disk, `body` may be
  // rolled back and called once more.
  template <typename Body>
  auto Write(Durability durability, Body body) {
    return Call(Transaction{durability, Purpose::kAdd}, body);
  }

  // As Write, for a transaction that must work on a full disk, because it leads to room.
  template <typename Body>
  auto Free(Durability durability, Body body) {
    has_freed_ = true;
    return Call(Transaction{durability, Purpose::kFree}, body);
  }

  // Whether this process has called Free, other than to migrate.
  [[nodiscard]] bool HasFreed() const { return has_freed_; }

  // See Quota::Check.
  absl::Status CheckQuota(Session& session, const std::string& tenant) {
    return quota_.Check(session, tenant);
  }

  // See Connection::Reclaim.
  absl::StatusOr<bool> Reclaim();

  // Names this process in leases.
  [[nodiscard]] const std::string& Replica() const { return replica_; }
  bool HasStopped(const std::string& replica) { return driver_->HasStopped(replica); }

  // The time since this process last failed to connect, or failed a probe. No replica could renew a
  // lease then.
  absl::Duration ReachableFor();

  // Whether the store answers and, if the latest write failed, takes writes again.
  absl::Status Probe();
  // The error of a write that has just found the disk full, if any has. Probe can pass meanwhile,
  // since PostgreSQL may have room inside one table and none in another.
  absl::Status RecentLackOfRoom();

 private:
  struct Transaction {
    Durability durability;
    Purpose purpose;
  };

  static absl::Status StatusOf(const absl::Status& status) { return status; }
  template <typename T>
  static absl::Status StatusOf(const absl::StatusOr<T>& result) {
    return result.status();
  }

  template <typename Body>
  auto Call(std::optional<Transaction> write, Body& body) {
    using Result = decltype(body(std::declval<Session&>()));
    std::optional<Result> result;
    absl::Status status =
        Execute(write, [&](Session& session) { return StatusOf(result.emplace(body(session))); });
    return status.ok() ? *std::move(result) : Result(std::move(status));
  }

  absl::Status Execute(std::optional<Transaction> write,
                       absl::FunctionRef<absl::Status(Session&)> body);
  absl::Status MigrateSchema();
  absl::Status TryWriting();
  absl::StatusOr<std::unique_ptr<Connection>> Borrow(bool write);
  void Return(std::unique_ptr<Connection> connection, bool write);

  const std::unique_ptr<Driver> driver_;
  const std::string replica_ = NewId();
  Quota quota_;
  std::atomic<bool> write_failed_ = false;
  std::atomic<bool> has_freed_ = false;
  // So that one tenant's many calls starve neither another's nor a lease.
  Turns readers_;
  Turns writers_;

  Monitor monitor_;
  std::vector<std::unique_ptr<Connection>> idle_ ABSL_GUARDED_BY(monitor_);
  // The latest failure to connect, which stands in for new attempts for a moment.
  absl::Status connect_failure_ ABSL_GUARDED_BY(monitor_);
  absl::Time connect_failed_ ABSL_GUARDED_BY(monitor_) = absl::InfinitePast();
  absl::Time probe_failed_ ABSL_GUARDED_BY(monitor_) = absl::InfinitePast();
  absl::Status lack_of_room_ ABSL_GUARDED_BY(monitor_);
  // What makes Reclaim urgent.
  absl::Time disk_full_at_ ABSL_GUARDED_BY(monitor_) = absl::InfinitePast();
  bool room_wanted_ ABSL_GUARDED_BY(monitor_) = false;
  absl::Time urgent_until_ ABSL_GUARDED_BY(monitor_) = absl::InfinitePast();
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_DATABASE_H_
