// SQLite: a file that the processes of one machine share.

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/store/driver.h"

namespace grouppath::server {
namespace {

constexpr absl::Duration kBusyTimeout = absl::Seconds(30);

struct Binder {
  int operator()(std::int64_t value) const { return sqlite3_bind_int64(statement, index, value); }
  // A null pointer would bind NULL.
  int operator()(absl::string_view text) const {
    return sqlite3_bind_text64(statement, index, text.empty() ? "" : text.data(), text.size(),
                               SQLITE_STATIC, SQLITE_UTF8);
  }
  int operator()(Blob blob) const {
    return sqlite3_bind_blob64(statement, index, blob.bytes.empty() ? "" : blob.bytes.data(),
                               blob.bytes.size(), SQLITE_STATIC);
  }

  sqlite3_stmt* statement;
  int index;
};

Row ReadRow(sqlite3_stmt* statement) {
  Row row(sqlite3_column_count(statement));
  for (int column = 0; std::cmp_less(column, row.size()); ++column) {
    if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
      row[column].integer = sqlite3_column_int64(statement, column);
    } else if (const void* bytes = sqlite3_column_blob(statement, column)) {
      row[column].bytes.assign(static_cast<const char*>(bytes),
                               sqlite3_column_bytes(statement, column));
    }
  }
  return row;
}

class SqliteConnection final : public Connection {
 public:
  ~SqliteConnection() override {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(database_);
  }

  absl::Status Open(const std::string& path) {
    const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (sqlite3_open_v2(path.c_str(), &database_, flags, nullptr) != SQLITE_OK) return Error();
    // SQLite's own handler backs off to 100 ms, and so loses every race with a busy writer.
    sqlite3_busy_handler(
        database_,
        [](void*, int tries) {
          absl::SleepFor(absl::Milliseconds(1));
          return tries < absl::ToInt64Milliseconds(kBusyTimeout) ? 1 : 0;
        },
        nullptr);
    sqlite3_create_function(
        database_, "now_microseconds", 0, SQLITE_UTF8, nullptr,
        [](sqlite3_context* context, int, sqlite3_value**) {
          sqlite3_result_int64(context, absl::ToUnixMicros(absl::Now()));
        },
        nullptr, nullptr);
    // The page size takes effect only in a new file. Large pages suit the matrices.
    return Script(
        "PRAGMA page_size = 16384; PRAGMA secure_delete = FAST;"
        "PRAGMA journal_size_limit = 67108864");
  }

  absl::StatusOr<std::vector<Row>> Run(const std::string& sql,
                                       std::span<const Argument> arguments) override {
    ASSIGN_OR_RETURN(sqlite3_stmt* const statement, Prepare(sql));
    const absl::Cleanup reset = [statement] { sqlite3_reset(statement); };
    int index = 0;
    for (const Argument& argument : arguments) {
      if (std::visit(Binder{statement, ++index}, argument) != SQLITE_OK) return Error();
    }
    std::vector<Row> rows;
    int step = 0;
    while ((step = sqlite3_step(statement)) == SQLITE_ROW) rows.push_back(ReadRow(statement));
    if (step != SQLITE_DONE) return Error();
    return rows;
  }

  absl::Status Begin(Durability durability) override {
    return Script(durability == Durability::kDurable
                      ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                      : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
  }

  // A writer already holds the whole file.
  absl::Status LockKey(const std::string& /*key*/) override { return absl::OkStatus(); }

  bool Usable() override { return sqlite3_get_autocommit(database_) != 0; }

 private:
  absl::Status Script(const char* sql) {
    return sqlite3_exec(database_, sql, nullptr, nullptr, nullptr) == SQLITE_OK ? absl::OkStatus()
                                                                                : Error();
  }

  absl::StatusOr<sqlite3_stmt*> Prepare(const std::string& sql) {
    sqlite3_stmt*& statement = statements_[sql];
    if (statement != nullptr) return statement;
    const std::string text = absl::StrReplaceAll(
        sql, {{"$", "?"},
              {"{now}", "now_microseconds()"},
              {"{bytes}", "BLOB"},
              {"{lock}", ""},
              {"{try lock}", ""},
              {"{tables}", "(SELECT name FROM sqlite_schema WHERE type = 'table')"}});
    if (sqlite3_prepare_v2(database_, text.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
      return Error();
    }
    return statement;
  }

  [[nodiscard]] absl::Status Error() const {
    const std::string cause = sqlite3_errmsg(database_);
    switch (sqlite3_errcode(database_) & 0xFF) {
      case SQLITE_BUSY:
      case SQLITE_CANTOPEN:
      case SQLITE_FULL:
      case SQLITE_IOERR:
      case SQLITE_NOMEM:
      case SQLITE_PROTOCOL:
        return absl::UnavailableError("the store is unavailable: " + cause);
      case SQLITE_NOTADB:
      case SQLITE_READONLY:
        return absl::FailedPreconditionError("the store cannot be used: " + cause);
      case SQLITE_CORRUPT:
        return absl::DataLossError("the store is damaged: " + cause);
      default:
        return absl::InternalError("the store failed: " + cause);
    }
  }

  sqlite3* database_ = nullptr;
  absl::flat_hash_map<std::string, sqlite3_stmt*> statements_;
};

// Each replica locks one byte of an empty file beside the store. The kernel drops the lock when the
// process ends, however it ends.
struct flock ByteOf(const std::string& replica) {
  struct flock byte{};
  byte.l_type = F_WRLCK;
  byte.l_whence = SEEK_SET;
  byte.l_start = static_cast<off_t>(std::strtoull(replica.c_str(), nullptr, 16) >> 2);
  byte.l_len = 1;
  return byte;
}

class SqliteDriver final : public Driver {
 public:
  explicit SqliteDriver(std::string path) : path_(std::move(path)) {}
  ~SqliteDriver() override {
    if (replicas_file_ >= 0) close(replicas_file_);
  }

  absl::StatusOr<std::unique_ptr<Connection>> Connect() override {
    auto connection = std::make_unique<SqliteConnection>();
    RETURN_IF_ERROR(connection->Open(path_));
    return connection;
  }

  [[nodiscard]] bool IsFile() const override { return true; }

  absl::Status Adopt(Connection& connection, const std::string& replica) override {
    // This switch skips the busy handler when two processes make it at once.
    const absl::Time deadline = absl::Now() + kBusyTimeout;
    absl::Status status;
    while (absl::IsUnavailable(status = connection.Run("PRAGMA journal_mode = WAL", {}).status()) &&
           absl::StrContains(status.message(), "locked") && absl::Now() < deadline) {
      absl::SleepFor(absl::Milliseconds(2));
    }
    RETURN_IF_ERROR(status);

    const std::string name = path_ + "-replicas";
    replicas_file_ = open(name.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    struct flock byte = ByteOf(replica);
    if (replicas_file_ >= 0 && fcntl(replicas_file_, F_OFD_SETLK, &byte) == 0) return status;
    return absl::FailedPreconditionError(
        absl::StrCat("cannot lock ", name, ": ", std::generic_category().message(errno)));
  }

  bool HasStopped(const std::string& replica) override {
    struct flock byte = ByteOf(replica);
    return fcntl(replicas_file_, F_OFD_GETLK, &byte) == 0 && byte.l_type == F_UNLCK;
  }

 private:
  const std::string path_;
  int replicas_file_ = -1;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Driver>> OpenSqlite(const std::string& path) {
  namespace fs = std::filesystem;
  // With links resolved, every process finds the same lock file. An absolute path also keeps SQLite
  // from reading a name such as ":memory:" as anything but a file's.
  std::error_code error;
  fs::path file = fs::absolute(path, error);
  if (!error) file = fs::weakly_canonical(file, error);
  if (!error) fs::create_directories(file.parent_path(), error);
  if (std::error_code absent; !error && fs::is_directory(file, absent)) {
    error = std::make_error_code(std::errc::is_a_directory);
  }
  if (error) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot keep a store at ", path, ": ", error.message()));
  }
  return std::make_unique<SqliteDriver>(file);
}

}  // namespace grouppath::server
