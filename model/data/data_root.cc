#include "model/data/data_root.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"

namespace grouppath::model {
namespace {

namespace fs = std::filesystem;

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
constexpr int kReadFlags = O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY;
// Enough of a path to find the file by.
constexpr std::size_t kShownPathBytes = 400;

std::int64_t Nanos(const timespec& time) {
  return (time.tv_sec * std::int64_t{1'000'000'000}) + time.tv_nsec;
}

std::string FileName(const std::string& path) {
  return absl::StrCat("the file ", Clip(path, kShownPathBytes));
}

absl::Status CannotRead(const std::string& path, int error) {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot read ", FileName(path), ": ", std::generic_category().message(error)));
}

// It reads with pread. A mapping would kill the process if the file were cut short.
class MatrixFile final : public solver::ByteSource {
 public:
  MatrixFile(int descriptor, std::string path, std::int64_t offset)
      : descriptor_(descriptor), path_(std::move(path)), offset_(offset) {
    fstat(descriptor_, &opened_);
  }
  MatrixFile(const MatrixFile&) = delete;
  MatrixFile& operator=(const MatrixFile&) = delete;
  ~MatrixFile() override { close(descriptor_); }

  [[nodiscard]] const struct stat& Facts() const { return opened_; }

  absl::Status Read(std::int64_t offset, std::span<std::byte> out) const override {
    while (!out.empty()) {
      const ssize_t got = pread(descriptor_, out.data(), out.size(), offset_ + offset);
      if (got == 0) return Changed("has shrunk");
      if (got < 0 && errno != EINTR) return CannotRead(path_, errno);
      offset += std::max<ssize_t>(got, 0);
      out = out.subspan(std::max<ssize_t>(got, 0));
    }
    return absl::OkStatus();
  }

  // A writer can put the time of its write back, but not the time of the inode's change.
  absl::Status CheckUnchanged() const override {
    struct stat now{};
    if (fstat(descriptor_, &now) != 0) return CannotRead(path_, errno);
    if (now.st_size < opened_.st_size) return Changed("has shrunk");
    if (now.st_size != opened_.st_size || Nanos(now.st_mtim) != Nanos(opened_.st_mtim) ||
        Nanos(now.st_ctim) != Nanos(opened_.st_ctim)) {
      return Changed("has changed");
    }
    return absl::OkStatus();
  }

 private:
  [[nodiscard]] absl::Status Changed(const char* how) const {
    return absl::FailedPreconditionError(
        absl::StrCat(FileName(path_), " ", how,
                     " while it was being read in place; fit it again, and leave it as it is"));
  }

  const int descriptor_;
  const std::string path_;
  const std::int64_t offset_;
  struct stat opened_{};
};

// Opens `inside`, which has no link, one name at a time. So it cannot be led out of `folder` by a
// link that is put in its way meanwhile. Returns −1 and sets errno if it fails.
int OpenBeneath(const fs::path& folder, const fs::path& inside) {
  int descriptor = open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC);
  for (auto name = inside.begin(); name != inside.end() && descriptor >= 0; ++name) {
    const int flags =
        std::next(name) == inside.end() ? kReadFlags : O_PATH | O_DIRECTORY | O_CLOEXEC;
    const int next = openat(descriptor, name->c_str(), flags | O_NOFOLLOW);
    const int error = errno;
    close(std::exchange(descriptor, next));
    errno = error;
  }
  return descriptor;
}

bool HasDotDot(const fs::path& path) {
  return std::find(path.begin(), path.end(), "..") != path.end();
}

// What `path` is within `folder`, by its spelling alone. Empty if it lies elsewhere.
fs::path Within(const fs::path& folder, const fs::path& path) {
  const fs::path inside = path.lexically_relative(folder);
  return HasDotDot(inside) ? fs::path() : inside;
}

}  // namespace

absl::StatusOr<int> DataRoot::OpenPath(const std::string& tenant, const std::string& path) const {
  if (path.empty() || path.size() > PATH_MAX || path.find('\0') != std::string::npos) {
    return absl::InvalidArgumentError("x.compact.file needs the path of a file");
  }
  if (anywhere_) {
    const int descriptor = open(path.c_str(), kReadFlags);
    if (descriptor < 0) return CannotRead(path, errno);
    return descriptor;
  }
  if (root_.empty()) {
    return absl::FailedPreconditionError(
        "this server reads no file in place, since it was started without --data-root");
  }
  // One answer for all that is not the tenant's, so that it learns nothing of other files.
  absl::Status outside = absl::PermissionDeniedError(absl::StrCat(
      FileName(path), " is not in the folder ", Quote(tenant),
      " of the server's --data-root, or its path has \"..\" or a link that leads out"));
  if (tenant.find('/') != std::string::npos || tenant == "." || tenant == ".." || tenant.empty() ||
      HasDotDot(path)) {
    return outside;
  }
  std::error_code error;
  const fs::path spelled = (fs::absolute(root_, error) / tenant).lexically_normal();
  const fs::path folder = fs::canonical(spelled, error);
  if (error) return outside;
  fs::path asked = path;
  if (asked.is_absolute())
    asked = Within(spelled, path).empty() ? Within(folder, path) : Within(spelled, path);
  if (asked.empty()) return outside;
  const fs::path inside = Within(folder, fs::canonical(folder / asked, error));
  if (error || inside.empty()) return outside;
  const int descriptor = OpenBeneath(folder, inside);
  if (descriptor < 0) return CannotRead(path, errno);
  return descriptor;
}

absl::Status DataRoot::Stamp(const std::string& tenant, v1::Data& data) const {
  const v1::MatrixFile& file = data.x().compact().file();
  if (file.path().empty() || file.modify_nanos() != 0) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int descriptor, OpenPath(tenant, file.path()));
  const MatrixFile opened(descriptor, file.path(), 0);
  data.mutable_x()->mutable_compact()->mutable_file()->set_modify_nanos(
      Nanos(opened.Facts().st_mtim));
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const solver::ByteSource>> DataRoot::Open(const std::string& tenant,
                                                                         const v1::MatrixFile& file,
                                                                         double bytes) const {
  ASSIGN_OR_RETURN(const int descriptor, OpenPath(tenant, file.path()));
  auto opened = std::make_shared<const MatrixFile>(descriptor, file.path(), file.offset());
  const struct stat& facts = opened->Facts();
  if (!S_ISREG(facts.st_mode)) {
    return absl::InvalidArgumentError(FileName(file.path()) + " is not a plain file");
  }
  if (Nanos(facts.st_mtim) != file.modify_nanos()) {
    return absl::FailedPreconditionError(FileName(file.path()) +
                                         " has changed since its data set was made; fit it again");
  }
  if (file.offset() < 0 || static_cast<double>(facts.st_size - file.offset()) != bytes) {
    return absl::InvalidArgumentError(absl::StrCat(
        FileName(file.path()), " has ", facts.st_size, " bytes, but x needs ",
        static_cast<std::int64_t>(std::min(bytes, 1e18)), " after a header of ", file.offset()));
  }
  return opened;
}

}  // namespace grouppath::model
