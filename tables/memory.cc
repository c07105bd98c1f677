#include "tables/memory.h"

#include <unistd.h>

#include <atomic>

namespace grouppath::tables {
namespace {

std::atomic<size_t>& KnownMemory() {
  static std::atomic<size_t> bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  return bytes;
}

}  // namespace

size_t Memory() { return KnownMemory(); }

void SetMemory(size_t bytes) { KnownMemory() = bytes; }

}  // namespace grouppath::tables
