#include "solver/problem/ranks.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

void ThrowIfFailed(absl::Status status) {
  if (!status.ok()) throw Interrupted(std::move(status));
}

}  // namespace

void Ranks::CheckNotStopped() const {
  if (stop_.stop_requested()) throw Interrupted(Cancelled());
}

template <typename T>
void Ranks::Add(std::span<T> parts) const {
  CheckNotStopped();
  if (!parts.empty()) ThrowIfFailed(row_sum_->Add(parts));
}

template <typename T>
void Ranks::AddLines(Panel<T> parts, int first_length) const {
  const auto length = [&](int line) { return std::min(parts.length, first_length + line); };
  std::vector<T> packed;
  packed.reserve(static_cast<std::size_t>(parts.count) * length(parts.count));
  for (int k = 0; k < parts.count; ++k) packed.insert(packed.end(), parts[k], parts[k] + length(k));
  Add(std::span(packed));
  const T* next = packed.data();
  for (int k = 0; k < parts.count; next += length(k++)) std::copy_n(next, length(k), parts[k]);
}

template void Ranks::Add(std::span<float>) const;
template void Ranks::Add(std::span<double>) const;
template void Ranks::AddLines(Panel<float>, int) const;
template void Ranks::AddLines(Panel<double>, int) const;

void Ranks::LargestOfEach(std::span<double> own) const {
  if (row_sum_ == nullptr) return;
  CheckNotStopped();
  if (!own.empty()) ThrowIfFailed(row_sum_->Max(own));
}

bool Ranks::Agree(std::initializer_list<std::span<const std::byte>> parts) const {
  if (row_sum_ == nullptr) return true;
  // The hash is Fowler, Noll and Vo's FNV-1a.
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const std::span<const std::byte> part : parts) {
    for (const std::byte byte : part) hash = (hash ^ std::to_integer<int>(byte)) * 0x100000001b3;
  }
  // A double holds 53 of its bits exactly. All are equal if the largest is also the least.
  const auto own = static_cast<double>(hash >> 11);
  std::array extremes = {own, -own};
  LargestOfEach(extremes);
  return extremes[0] == -extremes[1];
}

}  // namespace grouppath::solver
