// Keeps a long-lived process's resident memory near what it uses.

#ifndef GROUPPATH_SERVER_RUNTIME_ALLOCATOR_H_
#define GROUPPATH_SERVER_RUNTIME_ALLOCATOR_H_

// It defines __GLIBC__.
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace grouppath::server {

// glibc would make eight arenas for each of the host's cores, and each would grow to hold the
// caches as they pass between threads. Call it before the threads start.
inline void LimitArenas([[maybe_unused]] int cores) {
#ifdef __GLIBC__
  if (std::getenv("MALLOC_ARENA_MAX") == nullptr) mallopt(M_ARENA_MAX, cores);
#endif
}

// Gives freed pages back to the system.
inline void ReleaseFreeMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_ALLOCATOR_H_
