// Disk space that is held back, so that a delete still has room when the disk is full.

#ifndef SERVER_STORE_RESERVE_FILE_H_
#define SERVER_STORE_RESERVE_FILE_H_

#include <cstdint>
#include <string>
#include <utility>

namespace grouppath::server {

// A file whose only content is its size. Any thread of any process may call any method.
class ReserveFile {
 public:
  // A delete changes the pages of two batches of parts at most, which take about 2.5 MiB of log.
  static constexpr std::int64_t kBytes = 4 << 20;

  explicit ReserveFile(std::string path) : path_(std::move(path)) {}

  // Takes as much of kBytes as the disk has, and returns whether it now holds all.
  bool Fill() const;  // NOLINT(modernize-use-nodiscard)

  void Release() const;

  // Releases it if the disk lacks even the room to open a store.
  void ReleaseIfDiskIsFull() const;

 private:
  std::string path_;
};

}  // namespace grouppath::server

#endif  // SERVER_STORE_RESERVE_FILE_H_
