#include "cli/service/background.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>
#include <tuple>

namespace grouppath::cli {
namespace {

int pipe_to_parent = -1;

[[noreturn]] void AwaitChild(pid_t child, int pipe_from_child) {
  char released = 0;
  if (TEMP_FAILURE_RETRY(read(pipe_from_child, &released, 1)) == 1) _exit(0);
  int status = 0;
  const bool exited = waitpid(child, &status, 0) == child && WIFEXITED(status);
  _exit(exited ? WEXITSTATUS(status) : 1);
}

}  // namespace

absl::Status ContinueInChild() {
  std::array<int, 2> ends = {};
  const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) {
    return absl::InternalError("cannot start a background process: " +
                               std::generic_category().message(errno));
  }
  close(ends[child == 0 ? 0 : 1]);
  if (child > 0) AwaitChild(child, ends[0]);
  pipe_to_parent = ends[1];
  return absl::OkStatus();
}

void LeaveForeground() {
  setsid();
  const int nowhere = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  close(nowhere);
  std::ignore = write(pipe_to_parent, "", 1);
  close(pipe_to_parent);
}

}  // namespace grouppath::cli
