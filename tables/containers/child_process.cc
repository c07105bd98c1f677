#include "tables/containers/child_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "tables/base/file_bytes.h"
#include "tables/base/refusal.h"

namespace grouppath::tables {
namespace {

[[noreturn]] void RunAsChild(const std::function<void(const Channel&)>& work, int socket) {
  // A crash is expected here, so it leaves no core and prints nothing.
  prctl(PR_SET_DUMPABLE, 0);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  std::signal(SIGPROF, SIG_DFL);
  try {
    work(Channel(socket));
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

}  // namespace

void Channel::Send(const void* bytes, size_t size) const {
  for (size_t done = 0; done < size;) {
    const ssize_t sent = TEMP_FAILURE_RETRY(
        send(socket_, static_cast<const char*>(bytes) + done, size - done, MSG_NOSIGNAL));
    if (sent <= 0) throw Broken();
    done += sent;
  }
}

void Channel::Receive(void* bytes, size_t size) const {
  for (size_t done = 0; done < size;) {
    const ssize_t got =
        TEMP_FAILURE_RETRY(recv(socket_, static_cast<char*>(bytes) + done, size - done, 0));
    if (got <= 0) throw Broken();
    done += got;
  }
}

size_t Channel::ReceiveCount(size_t item_bytes) const {
  static const size_t largest = LargestSize();
  const auto count = Get<size_t>();
  if (count > largest / item_bytes) throw Broken();
  return count;
}

ChildProcess::ChildProcess(const std::function<void(const Channel&)>& work) {
  std::array<int, 2> ends = {-1, -1};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0) id_ = fork();
  const int error = errno;
  close(ends[id_ == 0 ? 0 : 1]);
  if (id_ == 0) RunAsChild(work, ends[1]);
  channel_ = Channel(ends[0]);
  if (id_ > 0) return;
  close(ends[0]);
  Refuse("cannot start a process to read the file: ", std::generic_category().message(error));
}

void ChildProcess::AllowTimeFor(double bytes) {
  // Inflating and converting values is some fifty times faster than this.
  constexpr double kBytesPerSecond = 2e6;
  constexpr double kLeastSeconds = 2;
  const auto seconds = static_cast<time_t>(kLeastSeconds + (bytes / kBytesPerSecond));
  const itimerval timer = {.it_value = {.tv_sec = seconds}};
  setitimer(ITIMER_PROF, &timer, nullptr);
}

ChildProcess::~ChildProcess() {
  kill(id_, SIGKILL);
  close(channel_.socket());
  TEMP_FAILURE_RETRY(waitpid(id_, nullptr, 0));
}

}  // namespace grouppath::tables
