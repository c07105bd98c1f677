#include "ranks/lifeline.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>

namespace grouppath::ranks {

Lifeline::Lifeline(bool has_input)
    : watcher_([this, has_input](const std::stop_token& stop) { Watch(stop, has_input); }) {}

void Lifeline::Watch(const std::stop_token& stop, bool has_input) {
  constexpr int kTickMilliseconds = 20;
  const pid_t parent = getppid();
  pollfd input = {.fd = has_input ? STDIN_FILENO : -1, .events = POLLIN};
  while (getppid() == parent) {
    if (stop.stop_requested()) return;
    if (poll(&input, 1, kTickMilliseconds) <= 0) continue;
    char letter = 0;
    if (TEMP_FAILURE_RETRY(read(STDIN_FILENO, &letter, 1)) != 1) {
      std::fputs("grouppath-mpi: standard input has closed\n", stderr);
      break;
    }
    if (letter == '\n') orders_.release();
  }
  std::_Exit(EXIT_FAILURE);
}

}  // namespace grouppath::ranks
