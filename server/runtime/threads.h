// Starts threads where the system may have none to give.

#ifndef SERVER_RUNTIME_THREADS_H_
#define SERVER_RUNTIME_THREADS_H_

#include <exception>
#include <thread>
#include <utility>

namespace grouppath::server {

// Runs `task` on a detached thread, or returns false.
template <typename Task>
[[nodiscard]] bool StartThread(Task task) {
  try {
    std::thread(std::move(task)).detach();
  } catch (const std::exception&) {
    return false;
  }
  return true;
}

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_THREADS_H_
