#include "cli/service/signals.h"

#include <unistd.h>

#include <csignal>
#include <initializer_list>

namespace grouppath::cli {

void DieOf(int signal) {
  std::signal(signal, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(signal);
  // Only process 1 gets here. This is the status that a shell gives for the signal.
  _exit(128 + signal);
}

void HeedSignalsAsProcessOne() {
  if (getpid() != 1) return;
  for (const int signal : {SIGHUP, SIGINT, SIGTERM}) std::signal(signal, DieOf);
}

}  // namespace grouppath::cli
