#ifndef TABLES_BASE_FILE_CONTENT_H_
#define TABLES_BASE_FILE_CONTENT_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace grouppath::tables {

// The bytes of a binary matrix. A plain file is mapped, so only the parts that are used are read.
class FileContent {
 public:
  explicit FileContent(std::string bytes) : owned_(std::move(bytes)), bytes_(owned_) {}
  // Maps the regular file that `descriptor` has open. `name` is for messages.
  FileContent(int descriptor, std::string name, std::string path);
  FileContent(const FileContent&) = delete;
  FileContent& operator=(const FileContent&) = delete;
  ~FileContent();

  std::string_view bytes() const { return bytes_; }
  // Empty unless it is mapped.
  const std::string& path() const { return path_; }
  int64_t modify_nanos() const { return modify_nanos_; }

  // One pass over the bytes. It hands the pages behind it back to the system, so that a large file
  // never counts as this process's memory. As it does, and at its start and Finish, it refuses a
  // file that has changed.
  class Pass {
   public:
    explicit Pass(const FileContent& content);
    // Returns where `size` bytes from `offset` on lie.
    const char* Read(size_t offset, size_t size);
    void Finish();

   private:
    const FileContent& content_;
    // What has been read since the pages were last handed back.
    size_t low_ = SIZE_MAX;
    size_t high_ = 0;
  };

 private:
  void RequireUnchanged() const;

  std::string owned_;
  std::string_view bytes_;
  std::string name_;
  std::string path_;
  int descriptor_ = -1;
  int64_t modify_nanos_ = 0;
};

}  // namespace grouppath::tables

#endif  // TABLES_BASE_FILE_CONTENT_H_
