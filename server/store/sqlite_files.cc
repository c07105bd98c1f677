#include "server/store/sqlite_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <map>

#include "server/runtime/monitor.h"

namespace grouppath::server {
namespace {

struct OpenFiles {
  struct Shared {
    int descriptor = -1;
    int users = 0;
  };

  static OpenFiles& OfProcess() {
    static auto* const files = new OpenFiles;
    return *files;
  }

  Monitor monitor;
  std::map<std::pair<dev_t, ino_t>, Shared> by_identity ABSL_GUARDED_BY(monitor);
};

}  // namespace

SqliteFiles::SqliteFiles(std::string path) : path_(std::move(path)) {
  struct stat file{};
  if (stat(path_.c_str(), &file) != 0) return;
  identity_ = {file.st_dev, file.st_ino};
  OpenFiles& files = OpenFiles::OfProcess();
  const MonitorLock lock(files.monitor);
  OpenFiles::Shared& shared = files.by_identity[*identity_];
  ++shared.users;
  if (shared.descriptor < 0) shared.descriptor = open(path_.c_str(), O_RDWR | O_CLOEXEC);
  descriptor_ = shared.descriptor;
}

SqliteFiles::~SqliteFiles() {
  if (!identity_) return;
  OpenFiles& files = OpenFiles::OfProcess();
  const MonitorLock lock(files.monitor);
  const auto shared = files.by_identity.find(*identity_);
  if (--shared->second.users > 0) return;
  if (shared->second.descriptor >= 0) close(shared->second.descriptor);
  files.by_identity.erase(shared);
}

std::int64_t SqliteFiles::Bytes() const {
  struct stat file{};
  return fstat(descriptor_, &file) == 0 ? file.st_size : 0;
}

SqliteFiles::Growth SqliteFiles::GrowTo(std::int64_t bytes) const {
  if (descriptor_ < 0) return Growth::kUnsupported;
  const std::int64_t size = Bytes();
  // Not posix_fallocate, which falls back on writing.
  if (size >= bytes || TEMP_FAILURE_RETRY(fallocate(descriptor_, 0, size, bytes - size)) == 0) {
    return Growth::kDone;
  }
  return errno == EOPNOTSUPP || errno == ENOSYS ? Growth::kUnsupported : Growth::kNoRoom;
}

void SqliteFiles::StartWritingLog() const {
  // SQLite takes no lock on the log itself.
  const int log = open((path_ + "-wal").c_str(), O_RDONLY | O_CLOEXEC);
  if (log < 0) return;
  sync_file_range(log, 0, 0, SYNC_FILE_RANGE_WRITE);
  close(log);
}

}  // namespace grouppath::server
