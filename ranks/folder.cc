#include "ranks/folder.h"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "ranks/messages.pb.h"

namespace grouppath::ranks {
namespace {

constexpr char kFailurePrefix[] = "failure-";

}  // namespace

absl::Status FileError(const char* verb, const std::string& path) {
  const int error = errno;
  const bool full = error == ENOSPC || error == EDQUOT;
  return {full ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kFailedPrecondition,
          absl::StrCat("cannot ", verb, " ", path, ": ",
                       error == 0 ? "it is damaged" : std::generic_category().message(error),
                       "; the server and every rank need the same --rank-folder, with room for "
                       "the data")};
}

absl::Status Folder::Write(absl::string_view name,
                           const google::protobuf::MessageLite& message) const {
  errno = 0;
  std::ofstream file(File(name), std::ios::binary);
  const bool written = message.SerializeToOstream(&file);
  file.close();
  return written && file ? absl::OkStatus() : FileError("write", File(name));
}

absl::Status Folder::Read(absl::string_view name, google::protobuf::MessageLite& message) const {
  errno = 0;
  std::ifstream file(File(name), std::ios::binary);
  return file && message.ParseFromIstream(&file) ? absl::OkStatus() : FileError("read", File(name));
}

void Folder::Remove(absl::string_view name) const { std::remove(File(name).c_str()); }

void Folder::RemoveAll() const {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

bool Folder::LeaveFailure(int rank, const absl::Status& failure) const {
  ranks::Failure message;
  message.set_code(failure.raw_code());
  message.set_message(std::string(failure.message()));
  // Another rank's failure may end this one at any moment, so it appears whole or not at all.
  const std::string draft = absl::StrCat("draft-", rank);
  return Write(draft, message).ok() &&
         std::rename(File(draft).c_str(), File(absl::StrCat(kFailurePrefix, rank)).c_str()) == 0;
}

absl::Status Folder::Failure() const {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path_, ignored)) {
    const std::string name = entry.path().filename();
    if (ranks::Failure message; name.starts_with(kFailurePrefix) && Read(name, message).ok())
      return {static_cast<absl::StatusCode>(message.code()), message.message()};
  }
  return absl::OkStatus();
}

}  // namespace grouppath::ranks
