#include "cli/service/interrupt.h"

#include <semaphore.h>

#include <cerrno>
#include <csignal>

#include "cli/service/signals.h"

namespace grouppath::cli {
namespace {

// A signal handler may post a semaphore, but may not run a stop request's callbacks.
sem_t wake;
struct sigaction previous;

void OnSignal(int signal) {
  const int error = errno;
  std::signal(signal, DieOf);
  sem_post(&wake);
  errno = error;
}

}  // namespace

Interrupt::Interrupt() {
  sem_init(&wake, 0, 0);
  relay_ = std::jthread([this](const std::stop_token& done) {
    while (sem_wait(&wake) != 0) {
    }
    if (!done.stop_requested()) source_.request_stop();
  });
  struct sigaction action = {};
  action.sa_handler = OnSignal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, &previous);
}

Interrupt::~Interrupt() {
  sigaction(SIGINT, &previous, nullptr);
  relay_.request_stop();
  sem_post(&wake);
}

}  // namespace grouppath::cli
