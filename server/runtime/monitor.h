// A mutex and its condition variable, as ThreadSanitizer can see them.

#ifndef GROUPPATH_SERVER_RUNTIME_MONITOR_H_
#define GROUPPATH_SERVER_RUNTIME_MONITOR_H_

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace grouppath::server {

// A packaged Abseil is not instrumented, so the sanitizer has to be told when the lock changes
// hands.
class ABSL_LOCKABLE Monitor {
 public:
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() {
    mutex_.Lock();
    Acquired();
  }

  void Unlock() ABSL_UNLOCK_FUNCTION() {
    Releasing();
    mutex_.Unlock();
  }

  // Releases the lock until `ready` holds or `timeout` passes, and returns `ready`. Whoever makes
  // it hold must call NotifyAll.
  template <typename Predicate>
  bool Await(Predicate ready, absl::Duration timeout = absl::InfiniteDuration())
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(this) {
    if (ready()) return true;
    const absl::Time deadline = absl::Now() + timeout;
    while (true) {
      Releasing();
      const bool timed_out = changed_.WaitWithDeadline(&mutex_, deadline);
      Acquired();
      if (ready()) return true;
      if (timed_out) return false;
    }
  }

  void NotifyAll() { changed_.SignalAll(); }

 private:
#ifdef __SANITIZE_THREAD__
  void Acquired() { __tsan_acquire(this); }
  void Releasing() { __tsan_release(this); }
#else
  void Acquired() {}
  void Releasing() {}
#endif

  absl::Mutex mutex_;
  absl::CondVar changed_;
};

class ABSL_SCOPED_LOCKABLE MonitorLock {
 public:
  explicit MonitorLock(Monitor& monitor) ABSL_EXCLUSIVE_LOCK_FUNCTION(monitor) : monitor_(monitor) {
    monitor_.Lock();
  }
  MonitorLock(const MonitorLock&) = delete;
  MonitorLock& operator=(const MonitorLock&) = delete;
  ~MonitorLock() ABSL_UNLOCK_FUNCTION() { monitor_.Unlock(); }

 private:
  Monitor& monitor_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_MONITOR_H_
