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

#include "absl/time/clock.h"
#include "server/runtime/periodic.h"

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

// Memory that has been freed stays resident until it is given back to the system. That holds up
// other threads, so this does it often only when the process is near its limit of `memory_bytes`.
class Trimmer {
 public:
  explicit Trimmer(std::int64_t memory_bytes)
      : periodic_(kTightInterval, [memory_bytes, last = absl::Now()]() mutable {
          const bool tight = ResidentBytes() >= memory_bytes / 100 * kTightPercent;
          if (!tight && absl::Now() - last < kInterval) return;
          last = absl::Now();
#ifdef __GLIBC__
          malloc_trim(0);
#endif
        }) {
  }

 private:
  static constexpr absl::Duration kInterval = absl::Seconds(2);
  static constexpr absl::Duration kTightInterval = absl::Milliseconds(50);
  static constexpr int kTightPercent = 85;

  Periodic periodic_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_ALLOCATOR_H_
