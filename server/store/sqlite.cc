// SQLite: a file that the processes of one machine share.

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/store/driver.h"
#include "server/store/reserve_file.h"
#include "server/store/sqlite_files.h"

namespace grouppath::server {
namespace {

constexpr absl::Duration kBusyTimeout = absl::Seconds(30);

// Large pages suit the matrices.
constexpr int kPageBytes = 16 << 10;
// The length of the log at which it is copied into the file: SQLite's own default.
constexpr int kCheckpointPages = 1000;
// A commit of this many pages is part of a bulk of them, such as an upload.
constexpr int kBulkPages = 64;
// What the log keeps of its room when it starts again: as a rule, and when the disk is short.
constexpr std::int64_t kLogBytes = 64 << 20;
constexpr std::int64_t kShortLogBytes = 1 << 20;
// Readers that began before a checkpoint keep it from completing. Ours last a few milliseconds.
constexpr absl::Duration kReaderPatience = absl::Milliseconds(200);
// The file shrinks while more than this many pages, and more than this share, are free. Less would
// soon be used again.
constexpr std::int64_t kSparePages = 128;
constexpr std::int64_t kSpareShare = 8;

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

ReserveFile ReserveOf(const std::string& path) { return ReserveFile(path + "-reserve"); }

class SqliteConnection final : public Connection {
 public:
  SqliteConnection(const std::string& path, bool syncs)
      : path_(path), syncs_(syncs), reserve_(ReserveOf(path)) {}
  ~SqliteConnection() override {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(database_);
  }

  absl::Status Open() {
    const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (sqlite3_open_v2(path_.c_str(), &database_, flags, nullptr) != SQLITE_OK) return Error();
    if (!files_.emplace(path_).IsOpen() && sqlite3_db_readonly(database_, "main") == 0) {
      return absl::UnavailableError("the store is unavailable: its file cannot be opened");
    }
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
    // This replaces SQLite's own checkpoints, which are not safe: see Checkpoint.
    sqlite3_wal_hook(
        database_,
        [](void* self, sqlite3*, const char*, int pages) {
          static_cast<SqliteConnection*>(self)->log_pages_ = pages;
          return SQLITE_OK;
        },
        this);
    // Without a chunk size, SQLite ignores the hint in AllocatePages.
    int chunk = kPageBytes;
    sqlite3_file_control(database_, "main", SQLITE_FCNTL_CHUNK_SIZE, &chunk);
    // The page size takes effect only in a new file. A temporary file might lie on a full disk.
    return Script(absl::StrCat("PRAGMA page_size = ", kPageBytes,
                               "; PRAGMA secure_delete = FAST; PRAGMA temp_store = MEMORY;"
                               "PRAGMA journal_size_limit = ",
                               kLogBytes, syncs_ ? "" : "; PRAGMA synchronous = OFF"));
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
    if (!syncs_) return Script("BEGIN IMMEDIATE");
    return Script(durability == Durability::kDurable
                      ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                      : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
  }

  absl::Status Commit(Purpose purpose) override {
    RETURN_IF_ERROR(AllocatePages(purpose));
    const int earlier_pages = log_pages_;
    RETURN_IF_ERROR(Run("COMMIT", {}).status());
    if (log_pages_ >= kCheckpointPages) {
      // If this fails, the next commit tries again.
      Checkpoint(absl::ZeroDuration()).IgnoreError();
    } else if (syncs_ &&
               log_pages_ - (log_pages_ < earlier_pages ? 0 : earlier_pages) >= kBulkPages) {
      files_->StartWritingLog();
    }
    return absl::OkStatus();
  }

  // Any transaction may borrow the reserve for the log, which gives the room back. AllocatePages
  // keeps the file itself out of it.
  absl::Status RetryWithRoom(Purpose /*purpose*/, const absl::Status& /*failure*/,
                             absl::FunctionRef<absl::Status()> transaction) override {
    reserve_.Release();
    ShortenFiles().IgnoreError();
    absl::Status status = transaction();
    ShortenFiles().IgnoreError();
    reserve_.Fill();
    return status;
  }

  absl::StatusOr<bool> Reclaim(bool /*urgent*/) override {
    ASSIGN_OR_RETURN(bool more, ShouldShrink());
    if (more) {
      absl::Status status = Shrink();
      if (IsDiskFull(status)) {
        status = RetryWithRoom(Purpose::kFree, status, [this] { return Shrink(); });
      }
      RETURN_IF_ERROR(status);
      ASSIGN_OR_RETURN(more, ShouldShrink());
      if (!more) RETURN_IF_ERROR(ShortenFiles());
    }
    reserve_.Fill();
    return more;
  }

  // A writer already holds the whole file.
  absl::Status LockKey(const std::string& /*key*/) override { return absl::OkStatus(); }

  bool Usable() override { return sqlite3_get_autocommit(database_) != 0; }

 private:
  absl::Status Script(const std::string& sql) {
    if (sqlite3_exec(database_, sql.c_str(), nullptr, nullptr, nullptr) == SQLITE_OK) {
      return absl::OkStatus();
    }
    return Error();
  }

  absl::StatusOr<std::int64_t> Pragma(const char* name) {
    ASSIGN_OR_RETURN(const std::vector<Row> rows, Run(absl::StrCat("PRAGMA ", name), {}));
    return rows[0][0].integer;
  }

  // A commit writes only to the log, and the file grows at the next checkpoint. If the disk were
  // full by then, the log could never be emptied, and not even a delete could be written. So a
  // transaction takes the room for its new pages before it commits.
  absl::Status AllocatePages(Purpose purpose) {
    if (page_bytes_ == 0) {
      ASSIGN_OR_RETURN(page_bytes_, Pragma("page_size"));
    }
    ASSIGN_OR_RETURN(const std::int64_t pages, Pragma("page_count"));
    sqlite3_int64 needed = pages * page_bytes_;
    if (files_->Bytes() >= needed) return absl::OkStatus();
    using Growth = SqliteFiles::Growth;
    const Growth growth =
        purpose == Purpose::kFree || reserve_.Fill() ? files_->GrowTo(needed) : Growth::kNoRoom;
    // SQLite's way is to write a byte in each new block.
    if (growth == Growth::kDone ||
        (growth == Growth::kUnsupported &&
         sqlite3_file_control(database_, "main", SQLITE_FCNTL_SIZE_HINT, &needed) == SQLITE_OK)) {
      return absl::OkStatus();
    }
    return DiskFullError("the disk is full");
  }

  // Copies the log into the file, and waits up to `patience` for readers that are in the way.
  //
  // SQLite 3.7.0 to 3.51.2 can corrupt the file if one connection commits while another starts a
  // checkpoint: the "WAL-reset bug". So this connection holds the lock that every writer of every
  // process needs, while a second makes the checkpoint. SQLite's modes that take that lock
  // themselves would not do, since they go on without it when it is busy.
  absl::Status Checkpoint(absl::Duration patience) {
    SqliteConnection second(path_, syncs_);
    RETURN_IF_ERROR(second.Open());
    RETURN_IF_ERROR(Script("BEGIN IMMEDIATE"));
    const absl::Cleanup unlock = [this] { Script("ROLLBACK").IgnoreError(); };
    for (const absl::Time deadline = absl::Now() + patience;;
         absl::SleepFor(absl::Milliseconds(1))) {
      // Whether it was kept out, the pages in the log, and those that are now in the file.
      ASSIGN_OR_RETURN(const std::vector<Row> rows,
                       second.Run("PRAGMA wal_checkpoint(PASSIVE)", {}));
      const bool whole = rows[0][0].integer == 0 && rows[0][1].integer == rows[0][2].integer;
      if (whole || absl::Now() >= deadline) return absl::OkStatus();
    }
  }

  // Gives the disk the room that the log, and the end of the file, no longer need.
  absl::Status ShortenFiles() {
    RETURN_IF_ERROR(Checkpoint(kReaderPatience));
    // The first commit after a whole checkpoint starts the log again, and cuts it to the limit.
    // This one writes a page and changes nothing.
    ASSIGN_OR_RETURN(const std::int64_t same, Pragma("user_version"));
    const absl::Status written = Script(absl::StrCat("PRAGMA journal_size_limit = ", kShortLogBytes,
                                                     "; PRAGMA user_version = ", same));
    RETURN_IF_ERROR(Script(absl::StrCat("PRAGMA journal_size_limit = ", kLogBytes)));
    RETURN_IF_ERROR(written);
    // A checkpoint that has a page to copy also cuts the file to the pages in use.
    return Checkpoint(kReaderPatience);
  }

  absl::StatusOr<bool> ShouldShrink() {
    ASSIGN_OR_RETURN(const std::int64_t unused, Pragma("freelist_count"));
    ASSIGN_OR_RETURN(const std::int64_t pages, Pragma("page_count"));
    if (unused <= std::max(kSparePages, pages / kSpareShare)) return false;
    // A file that release 0.1.0 made cannot shrink. It reuses its free pages.
    constexpr int kIncremental = 2;
    ASSIGN_OR_RETURN(const std::int64_t mode, Pragma("auto_vacuum"));
    return mode == kIncremental;
  }

  // Moves pages from the end of the file into free ones, few enough for the reserve to hold the
  // log.
  absl::Status Shrink() {
    RETURN_IF_ERROR(Begin(Durability::kLazy));
    absl::Status status = Script("PRAGMA incremental_vacuum(64)");
    if (status.ok()) status = Commit(Purpose::kFree);
    if (!status.ok()) Script("ROLLBACK").IgnoreError();
    return status;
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
    const int code = sqlite3_extended_errcode(database_);
    // The last two are what a disk quota, or a limit on the size of files, gives.
    if (code == SQLITE_FULL || code == SQLITE_IOERR_WRITE || code == SQLITE_IOERR_SHMSIZE) {
      return DiskFullError(cause);
    }
    switch (code & 0xFF) {
      case SQLITE_BUSY:
      case SQLITE_CANTOPEN:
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

  const std::string path_;
  const bool syncs_;
  const ReserveFile reserve_;
  std::optional<SqliteFiles> files_;
  sqlite3* database_ = nullptr;
  std::int64_t page_bytes_ = 0;
  // The length of the log after this connection's latest commit.
  int log_pages_ = 0;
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
  SqliteDriver(std::string path, bool syncs) : path_(std::move(path)), syncs_(syncs) {}
  ~SqliteDriver() override {
    if (replicas_file_ >= 0) close(replicas_file_);
  }

  absl::StatusOr<std::unique_ptr<Connection>> Connect() override {
    auto connection = std::make_unique<SqliteConnection>(path_, syncs_);
    RETURN_IF_ERROR(connection->Open());
    return connection;
  }

  [[nodiscard]] bool IsFile() const override { return true; }

  absl::Status Adopt(Connection& connection, const std::string& replica) override {
    const auto settle = [&]() -> absl::Status {
      // Only a file that is still empty can be made one that shrinks.
      ASSIGN_OR_RETURN(const std::vector<Row> pages, connection.Run("PRAGMA page_count", {}));
      if (pages[0][0].integer == 0) {
        RETURN_IF_ERROR(connection.Run("PRAGMA auto_vacuum = INCREMENTAL", {}).status());
      }
      return connection.Run("PRAGMA journal_mode = WAL", {}).status();
    };
    // These switches skip the busy handler when two processes make them at once.
    const absl::Time deadline = absl::Now() + kBusyTimeout;
    absl::Status status;
    while (absl::IsUnavailable(status = settle()) &&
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
  const bool syncs_;
  int replicas_file_ = -1;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Driver>> OpenSqlite(const std::string& path) {
  namespace fs = std::filesystem;
  // A store that is thrown away with its server need not wait for the disk.
  absl::string_view name = path;
  const bool syncs = !absl::ConsumeSuffix(&name, "?sync=off");
  // With links resolved, every process finds the same lock file. An absolute path also keeps SQLite
  // from reading a name such as ":memory:" as anything but a file's.
  std::error_code error;
  fs::path file = fs::absolute(std::string(name), error);
  if (!error) file = fs::weakly_canonical(file, error);
  if (!error) fs::create_directories(file.parent_path(), error);
  if (std::error_code absent; !error && fs::is_directory(file, absent)) {
    error = std::make_error_code(std::errc::is_a_directory);
  }
  if (error) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot keep a store at ", path, ": ", error.message()));
  }
  ReserveOf(file).ReleaseIfDiskIsFull();
  return std::make_unique<SqliteDriver>(file, syncs);
}

}  // namespace grouppath::server
