#include "client/python/engine/deadline.h"

#include <csignal>
#include <memory>

namespace grouppath::engine {
namespace {

void Expire(sigval value) {
  std::unique_ptr<std::stop_source>(static_cast<std::stop_source*>(value.sival_ptr))
      ->request_stop();
}

}  // namespace

Deadline::Deadline(std::chrono::nanoseconds time) {
  auto copy = std::make_unique<std::stop_source>(source_);
  sigevent event = {};
  event.sigev_notify = SIGEV_THREAD;
  event.sigev_notify_function = Expire;
  event.sigev_value.sival_ptr = copy.get();
  if (timer_create(CLOCK_MONOTONIC, &event, &timer_) != 0) {
    source_.request_stop();
    return;
  }
  for_timer_ = copy.release();
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  const itimerspec once = {
      .it_value = {.tv_sec = seconds.count(), .tv_nsec = (time - seconds).count()}};
  timer_settime(timer_, 0, &once, nullptr);
}

Deadline::~Deadline() {
  if (for_timer_ == nullptr) return;
  const itimerspec never = {};
  itimerspec left = {};
  timer_settime(timer_, 0, &never, &left);
  timer_delete(timer_);
  // With time left, the function will never run.
  if (left.it_value.tv_sec != 0 || left.it_value.tv_nsec != 0) delete for_timer_;
}

}  // namespace grouppath::engine
