// A system that has no more threads to give.

#ifndef TESTS_SERVER_KIT_THREAD_FAMINE_H_
#define TESTS_SERVER_KIT_THREAD_FAMINE_H_

#include <pthread.h>

#include <cstddef>

namespace grouppath::server {

// While it lives no thread can start, since none can have so large a stack.
class ThreadFamine {
 public:
  ThreadFamine() {
    pthread_getattr_default_np(&usual_);
    pthread_attr_t huge;
    pthread_attr_init(&huge);
    pthread_attr_setstacksize(&huge, std::size_t{1} << 60);
    pthread_setattr_default_np(&huge);
    pthread_attr_destroy(&huge);
  }
  ~ThreadFamine() {
    pthread_setattr_default_np(&usual_);
    pthread_attr_destroy(&usual_);
  }

 private:
  pthread_attr_t usual_;
};

}  // namespace grouppath::server

#endif  // TESTS_SERVER_KIT_THREAD_FAMINE_H_
