#include "server/launch/child.h"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"

namespace grouppath::server {
namespace {

// How soon a stop request, or the end of a child that has left its output open, is noticed.
constexpr int kChildTickMilliseconds = 10;
// What a launcher gets to end the processes that it started: first once their input has closed,
// and then after SIGTERM.
constexpr absl::Duration kAfterInputCloses = absl::Seconds(1);
constexpr absl::Duration kAfterSignal = absl::Seconds(5);
constexpr std::size_t kLongestLine = 4096;

struct ChildPlan {
  char* const* arguments = nullptr;
  char* const* environment = nullptr;
  int input = -1;
  int output = -1;
  pid_t parent = 0;
  // Set if the program could not be run.
  int error = 0;
};

// It shares this process's memory until it runs the program, so it makes only system calls.
int BecomeChild(void* pointer) {
  ChildPlan& plan = *static_cast<ChildPlan*>(pointer);
  for (int number = 1; number < NSIG; ++number) std::signal(number, SIG_DFL);
  // A terminal's signals are for this process, which then ends the child in good order.
  setsid();
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != plan.parent) _exit(1);
  // The descriptors may be among the standard three, if this process was started without those.
  const int output = fcntl(plan.output, F_DUPFD, 3);
  dup2(fcntl(plan.input, F_DUPFD, 3), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  closefrom(3);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  execvpe(plan.arguments[0], plan.arguments, plan.environment);
  plan.error = errno;
  _exit(1);
}

// As posix_spawn does it, which cannot ask for a signal at the parent's death. Unlike fork, this
// copies none of a large server's page tables. Returns −1, and sets the plan's error, if it fails.
pid_t Spawn(ChildPlan& plan) {
  std::vector<std::max_align_t> stack((256 << 10) / sizeof(std::max_align_t));
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const pid_t pid =
      clone(BecomeChild, stack.data() + stack.size(), CLONE_VM | CLONE_VFORK | SIGCHLD, &plan);
  if (pid < 0) plan.error = errno;
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (plan.error == 0) return pid;
  if (pid > 0) waitpid(pid, nullptr, 0);
  return -1;
}

std::vector<char*> PointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t k = 0; k < words.size(); ++k) pointers[k] = words[k].data();
  return pointers;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Child>> Child::Start(std::vector<std::string> arguments,
                                                    std::vector<std::string> environment) {
  const std::vector<char*> words = PointersTo(arguments);
  const std::vector<char*> variables = PointersTo(environment);
  // Writing to a socket, unlike a pipe, need not raise SIGPIPE.
  std::array input = {-1, -1};
  std::array output = {-1, -1};
  const bool connected = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, input.data()) == 0 &&
                         pipe2(output.data(), O_CLOEXEC) == 0;
  ChildPlan plan = {words.data(), variables.data(), input[0],
                    output[1],    getpid(),         connected ? 0 : errno};
  const pid_t pid = connected ? Spawn(plan) : -1;
  close(input[0]);
  close(output[1]);
  if (pid > 0) return std::unique_ptr<Child>(new Child(pid, input[1], output[0]));
  close(input[1]);
  close(output[0]);
  return absl::FailedPreconditionError(absl::StrCat("cannot run ", arguments.front(), ": ",
                                                    std::generic_category().message(plan.error)));
}

void Child::Nudge() const { send(input_, "\n", 1, MSG_NOSIGNAL | MSG_DONTWAIT); }

// It is left unreaped, so that its number cannot pass to another process before End has used it.
bool Child::HasEnded() const {
  siginfo_t state{};
  return waitid(P_PID, pid_, &state, WEXITED | WNOHANG | WNOWAIT) != 0 || state.si_pid != 0;
}

bool Child::Receive() {
  pollfd source = {.fd = output_, .events = POLLIN};
  if (poll(&source, 1, kChildTickMilliseconds) <= 0) return false;
  std::array<char, kLongestLine> bytes{};
  const ssize_t got = read(output_, bytes.data(), bytes.size());
  if (got == 0) close(std::exchange(output_, -1));
  if (got > 0) received_.append(bytes.data(), got);
  return got > 0;
}

std::optional<std::string> Child::ReadLine(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    const std::size_t end = received_.find('\n');
    if (end != std::string::npos) {
      std::string line = received_.substr(0, end);
      received_.erase(0, end + 1);
      return line;
    }
    if (received_.size() > kLongestLine) received_.erase(0, received_.size() - kLongestLine);
    // In this order, so that its last words are not missed.
    const bool ended = HasEnded();
    if (!Receive() && ended) break;
  }
  return std::nullopt;
}

void Child::AwaitEnd(absl::Duration patience) {
  // A child whose output is full could never end.
  for (const absl::Time end = absl::Now() + patience; !HasEnded() && absl::Now() < end; Receive())
    received_.clear();
}

std::string Child::End(absl::Duration patience) {
  if (pid_ == 0) return "";
  AwaitEnd(patience);
  close(input_);
  AwaitEnd(kAfterInputCloses);
  if (!HasEnded()) kill(pid_, SIGTERM);
  AwaitEnd(kAfterSignal);
  kill(-pid_, SIGKILL);
  int status = 0;
  TEMP_FAILURE_RETRY(waitpid(pid_, &status, 0));
  pid_ = 0;
  close(output_);
  return WIFSIGNALED(status) ? absl::StrCat("signal ", WTERMSIG(status))
                             : absl::StrCat("exit status ", WEXITSTATUS(status));
}

}  // namespace grouppath::server
