#include "solver/kernels/panel.h"

#include <sys/mman.h>

#include <new>

namespace grouppath::solver {

std::unique_ptr<void, FreeMemory> AllocateAligned(std::size_t bytes) {
  constexpr std::size_t kCacheLine = 64;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const bool large = bytes >= kHugePage;
  void* memory = nullptr;
  if (posix_memalign(&memory, large ? kHugePage : kCacheLine, bytes) != 0) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Faulting in a packed matrix page by page takes longer than packing it.
  if (large) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return std::unique_ptr<void, FreeMemory>(memory);
}

}  // namespace grouppath::solver
