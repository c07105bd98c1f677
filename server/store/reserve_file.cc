#include "server/store/reserve_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <system_error>

namespace grouppath::server {
namespace {

// Some file systems allocate all that is asked or nothing, so the reserve grows in steps. One step
// is also more than SQLite needs to open a store.
constexpr std::int64_t kReserveStep = 256 << 10;

}  // namespace

bool ReserveFile::Fill() const {
  struct stat file{};
  std::int64_t held = stat(path_.c_str(), &file) == 0 ? file.st_size : 0;
  if (held >= kBytes) return true;
  const int descriptor = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) return false;
  // From the start each time, in case another process has just released it.
  for (std::int64_t goal = 0; held < kBytes; held = goal) {
    goal = std::min(kBytes, held + kReserveStep);
    if (posix_fallocate(descriptor, 0, goal) != 0) break;
  }
  close(descriptor);
  return held >= kBytes;
}

void ReserveFile::Release() const {
  std::error_code absent;
  std::filesystem::resize_file(path_, 0, absent);
}

void ReserveFile::ReleaseIfDiskIsFull() const {
  struct statvfs disk{};
  if (statvfs(path_.c_str(), &disk) == 0 && disk.f_bavail * disk.f_frsize < kReserveStep) Release();
}

}  // namespace grouppath::server
