// What the store does to SQLite's files that SQLite does not do itself.

#ifndef SERVER_STORE_SQLITE_FILES_H_
#define SERVER_STORE_SQLITE_FILES_H_

#include <sys/types.h>

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace grouppath::server {

// Closing any descriptor of a file drops all of the process's POSIX locks on it, and SQLite relies
// on those. So all connections to a file share one descriptor. Each opens this before it takes a
// lock, and destroys it after it has closed.
class SqliteFiles {
 public:
  explicit SqliteFiles(std::string path);
  SqliteFiles(const SqliteFiles&) = delete;
  SqliteFiles& operator=(const SqliteFiles&) = delete;
  ~SqliteFiles();

  [[nodiscard]] bool IsOpen() const { return descriptor_ >= 0; }
  // The file's size, or 0 if it could not be opened.
  [[nodiscard]] std::int64_t Bytes() const;

  enum class Growth : std::uint8_t { kDone, kNoRoom, kUnsupported };
  // Takes room on the disk for the file to be `bytes` long. It writes nothing, and so cannot harm
  // pages that another program's checkpoint is adding meanwhile.
  [[nodiscard]] Growth GrowTo(std::int64_t bytes) const;

  // Has the disk begin on what is new in the log, so that a checkpoint need not wait for all of it.
  void StartWritingLog() const;

 private:
  const std::string path_;
  std::optional<std::pair<dev_t, ino_t>> identity_;
  int descriptor_ = -1;
};

}  // namespace grouppath::server

#endif  // SERVER_STORE_SQLITE_FILES_H_
