// The seam between the store's SQL, which is written once, and SQLite or PostgreSQL.

#ifndef GROUPPATH_SERVER_STORE_DRIVER_H_
#define GROUPPATH_SERVER_STORE_DRIVER_H_

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace grouppath::server {

struct Blob {
  absl::string_view bytes;
};

using Argument = std::variant<std::int64_t, absl::string_view, Blob>;

// NULL reads as 0 and as no bytes.
struct Cell {
  std::int64_t integer = 0;
  std::string bytes;
};

using Row = std::vector<Cell>;

enum class Durability {
  kDurable,  // On disk when the commit returns.
  kLazy,     // A power cut may undo it, until a durable commit follows.
};

// Each store holds a little of its disk in reserve. A transaction's purpose says whether the store
// may grow into it.
enum class Purpose {
  kAdd,   // It may not.
  kFree,  // It may: the transaction deletes, or clears the way for a delete.
};

// An UNAVAILABLE that IsDiskFull can tell from the others.
absl::Status DiskFullError(absl::string_view cause);
bool IsDiskFull(const absl::Status& status);

// One thread at a time may use a connection. An error that may pass, such as a database that is
// away or a disk that is full, is UNAVAILABLE.
class Connection {
 public:
  virtual ~Connection() = default;

  // Runs one statement, with $1, $2, … for the arguments. These stand for each database's own
  // words:
  //
  //   {now}          the database's clock, in microseconds since 1970
  //   {bytes}        the type of a column of bytes
  //   {lock}         after a SELECT: holds its rows until the transaction ends
  //   {try lock}     the same, but passes over rows that another transaction holds
  //   {tables}       a relation with the `name` of every table that the store can see
  virtual absl::StatusOr<std::vector<Row>> Run(const std::string& sql,
                                               std::span<const Argument> arguments) = 0;

  // Starts a transaction that will write.
  virtual absl::Status Begin(Durability durability) = 0;

  virtual absl::Status Commit(Purpose purpose) = 0;

  // For a transaction that has failed with `failure` on a full disk, and is rolled back. Makes what
  // room it can and runs `transaction` again, or else returns `failure`.
  virtual absl::Status RetryWithRoom(Purpose purpose, const absl::Status& failure,
                                     absl::FunctionRef<absl::Status()> transaction) = 0;

  // Outside a transaction: takes a bounded step towards making the room of deleted rows usable, and
  // restoring the reserve. `urgent` says that the disk is short. Returns whether there is more to
  // do.
  virtual absl::StatusOr<bool> Reclaim(bool urgent) = 0;

  // Waits until no other transaction holds `key`, and holds it until this one ends.
  virtual absl::Status LockKey(const std::string& key) = 0;

  // Whether an idle connection still works, as far as can be told without asking the database.
  virtual bool Usable() = 0;
};

// Thread-safe.
class Driver {
 public:
  virtual ~Driver() = default;

  virtual absl::StatusOr<std::unique_ptr<Connection>> Connect() = 0;

  // Whether this is SQLite: a file of the store's own, with one writer at a time.
  [[nodiscard]] virtual bool IsFile() const = 0;

  // Changes the database's lasting settings, once it is known to be a store of this release.
  // `replica` names this process until the driver is destroyed.
  virtual absl::Status Adopt(Connection& connection, const std::string& replica) = 0;

  // True only if `replica` has certainly stopped, so that its leases need not be waited out.
  virtual bool HasStopped(const std::string& replica) = 0;
};

absl::StatusOr<std::unique_ptr<Driver>> OpenSqlite(const std::string& path);
absl::StatusOr<std::unique_ptr<Driver>> OpenPostgres(const std::string& url);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_DRIVER_H_
