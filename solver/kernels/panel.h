// The memory layout that the kernels work on.

#ifndef SOLVER_KERNELS_PANEL_H_
#define SOLVER_KERNELS_PANEL_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <type_traits>

namespace grouppath::solver {

// The most lanes in a vector of any target.
inline constexpr int kMaxLanes = 16;

constexpr int RoundUp(int value, int multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

// `count` lines of `length` values: usually one line per response, running along the observations
// or along a list of features. Lines are aligned, and padded with zeros to a multiple of kMaxLanes,
// so that kernels need no remainder loops.
template <typename T>
struct Panel {
  T* data = nullptr;
  std::int64_t stride = 0;
  int count = 0;
  int length = 0;

  T* operator[](std::int64_t line) const { return data + (line * stride); }

  Panel Lines(int first, int lines) const { return {(*this)[first], stride, lines, length}; }

  // Positions `begin`, a multiple of kMaxLanes, up to `end` of every line.
  Panel Slice(int begin, int end) const { return {data + begin, stride, count, end - begin}; }

  operator Panel<const T>() const  // NOLINT(google-explicit-constructor): adds const, like a span.
    requires(!std::is_const_v<T>)
  {
    return {data, stride, count, length};
  }
};

struct FreeMemory {
  void operator()(void* memory) const { std::free(memory); }
};

// Uninitialised memory, aligned for any vector. Throws std::bad_alloc, as `new` does.
std::unique_ptr<void, FreeMemory> AllocateAligned(std::size_t bytes);

// Owns a panel, and keeps its memory when it shrinks.
template <typename T>
class PanelBuffer : public Panel<T> {
 public:
  PanelBuffer() = default;
  PanelBuffer(int lines, int line_length) { Zero(lines, line_length); }

  // Leaves the values unspecified, and the padding zero.
  void Resize(int lines, int line_length) {
    Reserve(lines, line_length);
    if (this->stride == line_length) return;
    for (int line = 0; line < lines; ++line) {
      std::fill_n((*this)[line] + this->stride - kMaxLanes, kMaxLanes, T{0});
    }
  }

  void Zero(int lines, int line_length) {
    Reserve(lines, line_length);
    std::fill_n(this->data, this->stride * lines, T{0});
  }

  // `other` is the whole of a buffer.
  void CopyFrom(Panel<const T> other) {
    Reserve(other.count, other.length);
    std::copy_n(other.data, other.stride * other.count, this->data);
  }

  // Leaves the padding unspecified too, and touches no memory.
  void Reserve(int lines, int line_length) {
    this->count = lines;
    this->length = line_length;
    this->stride = RoundUp(line_length, kMaxLanes);
    const std::int64_t needed = this->stride * lines;
    if (needed <= capacity_) return;
    capacity_ = std::max(needed, capacity_ + (capacity_ / 2));
    memory_.reset();
    memory_ = AllocateAligned(capacity_ * sizeof(T));
    this->data = static_cast<T*>(memory_.get());
  }

 private:
  std::unique_ptr<void, FreeMemory> memory_;
  std::int64_t capacity_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_KERNELS_PANEL_H_
