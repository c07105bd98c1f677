// The folder through which a replica and the ranks of one fit talk. All their machines see it.
//
// Each message is a file, which is whole before its reader is told of it. The replica tells of an
// order by a line on the launcher's standard input, and rank 0 tells of a reply by a line on its
// standard output. Every launcher passes those on, and nobody has to poll a network file system.

#ifndef RANKS_FOLDER_H_
#define RANKS_FOLDER_H_

#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/message_lite.h"

namespace grouppath::ranks {

// A launcher may put a label before it, and may print lines of its own.
inline constexpr char kReplyLine[] = "grouppath-mpi has replied";

// The error for a file that could not be read or written, from errno.
absl::Status FileError(const char* verb, const std::string& path);

class Folder {
 public:
  explicit Folder(std::string path) : path_(std::move(path)) {}

  [[nodiscard]] const std::string& Path() const { return path_; }
  [[nodiscard]] std::string File(absl::string_view name) const {
    return absl::StrCat(path_, "/", name);
  }

  // Orders and replies are each numbered from 0.
  static std::string OrderName(int number) { return absl::StrCat("order-", number); }
  static std::string ReplyName(int number) { return absl::StrCat("reply-", number); }
  static constexpr char kSetupName[] = "setup";

  absl::Status Write(absl::string_view name, const google::protobuf::MessageLite& message) const;
  absl::Status Read(absl::string_view name, google::protobuf::MessageLite& message) const;
  void Remove(absl::string_view name) const;
  // The folder too.
  void RemoveAll() const;

  // For a rank that is about to end them all. Returns whether it could.
  [[nodiscard]] bool LeaveFailure(int rank, const absl::Status& failure) const;
  // What any rank has left, or OK. The ranks have ended.
  [[nodiscard]] absl::Status Failure() const;

 private:
  std::string path_;
};

}  // namespace grouppath::ranks

#endif  // RANKS_FOLDER_H_
