// Keeps a long-lived process's resident memory near what it uses.

#ifndef GROUPPATH_SERVER_RUNTIME_ALLOCATOR_H_
#define GROUPPATH_SERVER_RUNTIME_ALLOCATOR_H_

#include <unistd.h>

#include <algorithm>
#include <cstdint>
// It defines __GLIBC__.
#include <cstdlib>
#include <fstream>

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

// glibc raises the size from which it maps each block by itself, up to 32 MiB, and then keeps twice
// that in each arena once it is free. This holds both to a small part of `memory_bytes`.
inline void LimitKeptMemory([[maybe_unused]] std::int64_t memory_bytes) {
#ifdef __GLIBC__
  const int mapped = std::clamp<std::int64_t>(memory_bytes / 256, 2 << 20, 32 << 20);
  mallopt(M_MMAP_THRESHOLD, mapped);
  mallopt(M_TRIM_THRESHOLD, 2 * mapped);
#endif
}

inline std::int64_t ResidentBytes() {
  std::int64_t size = 0;
  std::int64_t resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * sysconf(_SC_PAGESIZE);
}

// Gives freed pages back to the system.
inline void ReleaseFreeMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_ALLOCATOR_H_
