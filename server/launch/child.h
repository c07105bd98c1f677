// A program that this process has started, and exchanges lines with.

#ifndef GROUPPATH_SERVER_LAUNCH_CHILD_H_
#define GROUPPATH_SERVER_LAUNCH_CHILD_H_

#include <sys/types.h>

#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace grouppath::server {

// It gets SIGTERM if the thread that started it ends first, as when this process is killed.
class Child {
 public:
  // No shell is involved. `environment` has NAME=VALUE for each variable. FAILED_PRECONDITION if
  // the program cannot be run.
  static absl::StatusOr<std::unique_ptr<Child>> Start(std::vector<std::string> arguments,
                                                      std::vector<std::string> environment);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() { End(absl::ZeroDuration()); }

  // Writes an empty line to its standard input.
  void Nudge() const;

  // The next line of its standard output or error. Nothing once it has ended, or after a stop.
  std::optional<std::string> ReadLine(const std::stop_token& stop);

  // Gives it `patience` to end by itself, and then ends it and its process group. Returns how it
  // ended, such as "exit status 1".
  std::string End(absl::Duration patience);

 private:
  Child(pid_t pid, int input, int output) : pid_(pid), input_(input), output_(output) {}

  [[nodiscard]] bool HasEnded() const;
  // Waits briefly for more output. Returns whether there was any.
  bool Receive();
  void AwaitEnd(absl::Duration patience);

  // 0 after End.
  pid_t pid_;
  int input_;
  int output_;
  std::string received_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_LAUNCH_CHILD_H_
