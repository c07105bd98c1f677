// SQLite's WAL-reset bug needs a commit while a checkpoint starts. None may be possible then.

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include <utility>

#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

// Sees every lock that any connection takes on a log, whoever asked for the checkpoint. When one
// starts or ends, it tries to write as another program would. One thread may use it.
class CheckpointSpy {
 public:
  explicit CheckpointSpy(std::string path) : path_(std::move(path)) {
    self = this;
    vfs_.zName = "spy";
    vfs_.xOpen = Open;
    sqlite3_vfs_register(&vfs_, /*makeDflt=*/1);
  }
  CheckpointSpy(const CheckpointSpy&) = delete;
  CheckpointSpy& operator=(const CheckpointSpy&) = delete;
  ~CheckpointSpy() { sqlite3_vfs_unregister(&vfs_); }

  // Recovery of the log, as the store opens, takes the same lock as a checkpoint.
  void Start() { started_ = true; }

  int checkpoints = 0;
  int chances_to_write = 0;

 private:
  // The second of the locks in the shared memory: WAL_CKPT_LOCK in SQLite's wal.c.
  static constexpr int kCheckpointLock = 1;

  static int Open(sqlite3_vfs* /*vfs*/, const char* name, sqlite3_file* file, int flags, int* out) {
    const int result = self->real_->xOpen(self->real_, name, file, flags, out);
    if (result != SQLITE_OK || (flags & SQLITE_OPEN_MAIN_DB) == 0) return result;
    self->real_methods_ = self->methods_ = *file->pMethods;
    self->methods_.xShmLock = Lock;
    file->pMethods = &self->methods_;
    return result;
  }

  static int Lock(sqlite3_file* file, int first, int count, int flags) {
    if (first == kCheckpointLock && count == 1 && self->started_) {
      self->checkpoints += (flags & SQLITE_SHM_LOCK) != 0 ? 1 : 0;
      self->chances_to_write += self->CanWrite() ? 1 : 0;
    }
    return self->real_methods_.xShmLock(file, first, count, flags);
  }

  [[nodiscard]] bool CanWrite() const {
    sqlite3* stranger = nullptr;
    sqlite3_open_v2(path_.c_str(), &stranger, SQLITE_OPEN_READWRITE, real_->zName);
    const int result =
        sqlite3_exec(stranger, "BEGIN IMMEDIATE; ROLLBACK", nullptr, nullptr, nullptr);
    sqlite3_close(stranger);
    EXPECT_THAT(result, testing::AnyOf(SQLITE_OK, SQLITE_BUSY));
    return result == SQLITE_OK;
  }

  static inline CheckpointSpy* self = nullptr;

  const std::string path_;
  sqlite3_vfs* const real_ = sqlite3_vfs_find(nullptr);
  sqlite3_vfs vfs_ = *real_;
  sqlite3_io_methods real_methods_{};
  sqlite3_io_methods methods_{};
  bool started_ = false;
};

TEST(CheckpointTest, NobodyCanWriteDuringOne) {
  const Sandbox sandbox;
  CheckpointSpy spy(sandbox.Path("store.db"));
  const std::unique_ptr<Database> database = Must(Database::Open(sandbox.Path("store.db")));
  spy.Start();

  DatasetDraft draft = DraftDataset();
  for (int number = 0; number < 80; ++number) {
    draft.parts = {{.number = number, .bytes = std::string(1 << 20, '.')}};
    Must(AppendToDataset(*database, draft));
  }
  const int while_writing = spy.checkpoints;
  EXPECT_GE(while_writing, 4);
  EXPECT_LT(sandbox.Read("store.db-wal").size(), 20 << 20) << "the log must start again";

  Janitor janitor(*database, absl::Hours(1));
  janitor.AbandonUpload(draft.summary.id());
  Must(janitor.Tidy());
  EXPECT_GT(spy.checkpoints, while_writing);
  EXPECT_EQ(spy.chances_to_write, 0);
  EXPECT_LT(sandbox.Read("store.db").size(), 4 << 20) << "the file must shrink";
  EXPECT_EQ(Must(database->Select("PRAGMA integrity_check"))[0][0].bytes, "ok");

  // The spy does see a checkpoint that is not protected.
  Must(database->Select("PRAGMA wal_checkpoint(PASSIVE)"));
  EXPECT_GT(spy.chances_to_write, 0);
}

// Without that lock, another process would take itself for the last user, and delete the log.
TEST(CheckpointTest, AConnectionThatClosesLeavesTheOthersTheirLock) {
  const Sandbox sandbox;
  const std::string path = sandbox.Path("store.db");
  const std::unique_ptr<Database> database = Must(Database::Open(path));
  Must(database->Select("SELECT id FROM jobs"));
  Must(Database::Open(path)).reset();

  // This kind of lock conflicts with the process's own POSIX locks.
  const int file = open(path.c_str(), O_RDWR | O_CLOEXEC);
  struct flock whole{};
  whole.l_type = F_WRLCK;
  ASSERT_EQ(fcntl(file, F_OFD_GETLK, &whole), 0);
  EXPECT_EQ(whole.l_type, F_RDLCK);
  close(file);
}

}  // namespace
}  // namespace grouppath::server
