// Asks for a stop once a time has passed, without starting a thread before then.

#ifndef CLIENT_PYTHON_ENGINE_DEADLINE_H_
#define CLIENT_PYTHON_ENGINE_DEADLINE_H_

#include <chrono>
#include <ctime>
#include <stop_token>

namespace grouppath::engine {

class Deadline {
 public:
  // If the system has no timer to give, the stop is asked for at once.
  explicit Deadline(std::chrono::nanoseconds time);
  Deadline(const Deadline&) = delete;
  Deadline& operator=(const Deadline&) = delete;
  ~Deadline();

  [[nodiscard]] std::stop_token Token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  // A copy for the timer's function, which may run after this is gone, and which then deletes it.
  std::stop_source* for_timer_ = nullptr;
  timer_t timer_ = {};
};

}  // namespace grouppath::engine

#endif  // CLIENT_PYTHON_ENGINE_DEADLINE_H_
