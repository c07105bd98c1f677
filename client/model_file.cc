#include "grouppath/model_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>
#include <string_view>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/json.h"

namespace grouppath::client {
namespace {

namespace fs = std::filesystem;

absl::Status FileError(const char* verb, const std::string& path, int error) {
  const bool users_choice = error == ENOENT || error == EACCES || error == EISDIR ||
                            error == ENOTDIR || error == EROFS || error == ENAMETOOLONG;
  return {users_choice ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kUnavailable,
          absl::StrCat("cannot ", verb, " ", path, ": ", std::generic_category().message(error))};
}

// A pipe or a device, such as /dev/stdout, must be written to and not replaced.
bool IsStream(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

// The file that `path` stands for, so that a symbolic link stays one.
fs::path Resolve(const std::string& path) {
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : resolved;
}

// These two return false and leave the cause in errno.
bool WriteAll(int file, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(file, text.data(), text.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) text.remove_prefix(written);
  }
  return true;
}

bool KeepPermissions(const fs::path& old_file, int file) {
  struct stat old = {};
  return stat(old_file.c_str(), &old) != 0 || fchmod(file, old.st_mode & ACCESSPERMS) == 0;
}

absl::Status WriteToStream(const std::string& path, std::string_view text) {
  const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) return FileError("write", path, errno);
  const absl::Cleanup closer = [file] { close(file); };
  return WriteAll(file, text) ? absl::OkStatus() : FileError("write", path, errno);
}

absl::Status Replace(const std::string& path, std::string_view text) {
  const fs::path target = Resolve(path);
  const fs::path draft =
      target.parent_path() / absl::StrCat(".grouppath-", absl::Hex(std::random_device()()));
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
  if (file < 0) return FileError("write", path, errno);
  const absl::Cleanup closer = [file] { close(file); };
  if (KeepPermissions(target, file) && WriteAll(file, text) && fsync(file) == 0 &&
      rename(draft.c_str(), target.c_str()) == 0) {
    return absl::OkStatus();
  }
  const int error = errno;
  unlink(draft.c_str());
  return FileError("write", path, error);
}

}  // namespace

absl::StatusOr<std::string> ModelToJson(const v1::Model& model) {
  ASSIGN_OR_RETURN(std::string json, model::ToJson(model));
  return std::move(json) + '\n';
}

absl::StatusOr<v1::Model> ModelFromJson(const std::string& json) {
  v1::Model model;
  RETURN_IF_ERROR(model::ModelFromJson(json, model));
  return model;
}

absl::Status CheckWritable(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return FileError("write", path, EISDIR);
  const fs::path place = IsStream(path) ? fs::path(path) : Resolve(path).parent_path() / ".";
  return access(place.c_str(), W_OK) == 0 ? absl::OkStatus() : FileError("write", path, errno);
}

absl::Status WriteModelFile(const v1::Model& model, const std::string& path) {
  ASSIGN_OR_RETURN(const std::string json, ModelToJson(model));
  return WriteFile(json, path);
}

absl::Status WriteFile(const std::string& text, const std::string& path) {
  return IsStream(path) ? WriteToStream(path, text) : Replace(path, text);
}

absl::StatusOr<v1::Model> ReadModelFile(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return FileError("read", path, EISDIR);
  const std::ifstream file(path, std::ios::binary);
  if (!file) return FileError("read", path, errno);
  std::ostringstream text;
  text << file.rdbuf();
  absl::StatusOr<v1::Model> model = ModelFromJson(std::move(text).str());
  if (model.ok()) return model;
  return absl::InvalidArgumentError(
      absl::StrCat(path, " is not a grouppath model file: ", model.status().message()));
}

}  // namespace grouppath::client
