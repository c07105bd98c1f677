#include "server/launch/launch.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "ranks/spool.h"
#include "server/launch/launcher.h"

namespace grouppath::server {
namespace {

constexpr char kLockName[] = "lock";
constexpr char kAnyFolderPrefix[] = "grouppath-ranks+";
// A running fit changes its folder at each point and task, none of which takes this long.
constexpr std::chrono::days kLongUnused(7);
// The first complaint is the cause, and the rest follow from it.
constexpr std::size_t kMostPrinted = 600;
// For MPI to shut down in good order.
constexpr absl::Duration kPatienceAtEnd = absl::Seconds(2);

// Some shared file systems keep locks for each machine alone, so a folder's name says whose it is.
std::string FolderPrefix() {
  std::array<char, HOST_NAME_MAX + 1> host{};
  gethostname(host.data(), HOST_NAME_MAX);
  return absl::StrCat(kAnyFolderPrefix, host.data(), "+");
}

// Removes what replicas left in `parent` when they were killed. Another machine's lock may not show
// here, but the machine may be gone for good, as a container is. Its folders go by their age too.
void RemoveAbandoned(const std::filesystem::path& parent) {
  const std::string prefix = FolderPrefix();
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(parent, ignored)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(kAnyFolderPrefix) || entry.is_symlink(ignored)) continue;
    const auto long_ago = std::filesystem::file_time_type::clock::now() - kLongUnused;
    if (!name.starts_with(prefix) && (entry.last_write_time(ignored) > long_ago || ignored))
      continue;
    const ranks::Folder folder(entry.path());
    const int lock = open(folder.File(kLockName).c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (lock < 0) continue;
    const bool abandoned = flock(lock, LOCK_EX | LOCK_NB) == 0;
    close(lock);
    if (abandoned) folder.RemoveAll();
  }
}

}  // namespace

absl::StatusOr<std::unique_ptr<Launch>> Launch::Prepare(const ServerOptions& options) {
  std::error_code ignored;
  const std::filesystem::path parent = std::filesystem::absolute(
      options.rank_folder.empty() ? std::filesystem::temp_directory_path(ignored).string()
                                  : options.rank_folder,
      ignored);
  RemoveAbandoned(parent);
  std::string path = parent / (FolderPrefix() + "XXXXXX");
  if (mkdtemp(path.data()) == nullptr) return ranks::FileError("write in", parent);
  // The lock gets its name only once it is held. Without one, nobody else removes the folder.
  const ranks::Folder folder(path);
  const int lock = open(folder.File("new").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (flock(lock, LOCK_EX) == 0)
    std::rename(folder.File("new").c_str(), folder.File(kLockName).c_str());
  return std::unique_ptr<Launch>(new Launch(options, std::move(path), lock));
}

Launch::~Launch() {
  if (idle_ && Send({}).ok()) child_->End(kPatienceAtEnd);
  child_ = nullptr;
  // NFS cannot remove the folder of a file that is open.
  close(lock_);
  folder_.RemoveAll();
}

absl::Status Launch::Start(const ranks::Setup& setup, const std::stop_token& stop) {
  RETURN_IF_ERROR(folder_.Write(ranks::Folder::kSetupName, setup));
  ASSIGN_OR_RETURN(child_, StartLauncher(options_, setup.options().ranks(), folder_.Path()));
  RETURN_IF_ERROR(NextReply(stop).status());
  ranks::RemoveSpool(folder_);
  return absl::OkStatus();
}

absl::Status Launch::Send(const ranks::Order& order) {
  idle_ = false;
  if (orders_ > 0) folder_.Remove(ranks::Folder::OrderName(orders_ - 1));
  RETURN_IF_ERROR(folder_.Write(ranks::Folder::OrderName(orders_++), order));
  child_->Nudge();
  return absl::OkStatus();
}

absl::StatusOr<ranks::Reply> Launch::Ask(const ranks::Order& order,
                                         absl::FunctionRef<void(const v1::PathPoint&)> on_point,
                                         const std::stop_token& stop) {
  RETURN_IF_ERROR(Send(order));
  while (true) {
    ASSIGN_OR_RETURN(ranks::Reply reply, NextReply(stop));
    if (!reply.has_point()) return reply;
    on_point(reply.point());
  }
}

absl::StatusOr<ranks::Reply> Launch::NextReply(const std::stop_token& stop) {
  while (const std::optional<std::string> line = child_->ReadLine(stop)) {
    if (!absl::StrContains(*line, ranks::kReplyLine)) {
      // Open MPI frames its messages in lines of dashes.
      if (printed_.size() < kMostPrinted && line->find_first_not_of("- \r") != std::string::npos)
        absl::StrAppend(&printed_, " ", absl::StripAsciiWhitespace(*line));
      continue;
    }
    const std::string name = ranks::Folder::ReplyName(replies_++);
    ranks::Reply reply;
    RETURN_IF_ERROR(folder_.Read(name, reply));
    folder_.Remove(name);
    idle_ = !reply.has_point();
    if (idle_) usage_ = reply.usage();
    return reply;
  }
  if (stop.stop_requested()) return absl::CancelledError("the fit was asked to stop");
  const std::string how = child_->End(absl::ZeroDuration());
  RETURN_IF_ERROR(folder_.Failure());
  lost_ = Clip(absl::StripAsciiWhitespace(printed_), kMostPrinted);
  return absl::InternalError("their launcher ended with " + how);
}

}  // namespace grouppath::server
