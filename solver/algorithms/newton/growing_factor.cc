#include "solver/algorithms/newton/growing_factor.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "solver/kernels/cholesky.h"
#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {
namespace {

std::int64_t SolveCost(std::int64_t lines, std::int64_t order) { return lines * order * order / 2; }

}  // namespace

void GrowingFactor::Clear(int size) {
  size_ = 0;
  const int capacity = static_cast<int>(Capacity(size)) / kBand * kBand;
  if (capacity <= this->capacity()) return;
  // Each band's lines begin at its diagonal. They are a vector longer than they need be, since
  // lines a power of two apart would compete for the same cache sets.
  const auto stride = [&](int line) { return capacity - (line / kBand * kBand) + kMaxLanes; };
  std::size_t values = 0;
  for (int k = 0; k < capacity; ++k) values += stride(k);
  memory_.reset();
  memory_ = AllocateAligned(values * sizeof(float));
  auto* next = static_cast<float*>(memory_.get());
  u_.resize(capacity);
  for (int k = 0; k < capacity; next += stride(k++)) u_[k] = next - (k / kBand * kBand);
}

std::span<const float* const> GrowingFactor::LinesOf(int band) const {
  return std::span<const float* const>(u_).subspan(band, std::min(kBand, size_ - band));
}

bool GrowingFactor::Grow(int size, Entries entries) {
  pins_.clear();
  pin_lines_.clear();
  if (size == size_) return true;
  // The last band, if it was not full, is begun again.
  const int first = size_ / kBand * kBand;
  const int padded = RoundUp(size, kBand);
  size_ = size;
  for (int begin = first; begin < size; begin += 4 * kBand) {
    const int end = std::min(size, begin + (4 * kBand));
    product_.Zero(RoundUp(end - begin, kBand), end);
    entries(begin, product_.Lines(0, end - begin));
    for (int j = 0; j < end; ++j) {
      for (int k = std::max(0, (j / kBand * kBand) - begin); k < product_.count; ++k)
        u_[j][begin + k] = product_[k][j];
    }
  }
  for (int band = 0; band < padded; band += kBand) {
    if (!Eliminate(band, std::max(band, first))) return false;
  }
  return true;
}

bool GrowingFactor::Eliminate(int band, int from) {
  const int count = std::min(kBand, size_ - band);
  const Panel<float> rest = {u_[band] + from, u_[band + 1] - u_[band], count,
                             RoundUp(size_, kBand) - from};
  product_.Reserve(count, rest.length);
  multiples_.Resize(count, band);
  for (int j = 0; j < band; ++j) {
    for (int k = 0; k < count; ++k) multiples_[k][j] = u_[j][band + k];
  }
  threads_.For(rest.length, kMaxLanes, std::int64_t{count} * band * rest.length,
               [&](int begin, int end) {
                 const Panel<float> product = product_.Slice(begin, end);
                 kernels::Multiply(std::span<const float* const>(u_).first(band), from + begin,
                                   multiples_, product);
                 kernels::Combine(1, rest.Slice(begin, end), -1, product, rest.Slice(begin, end));
               });
  if (from == band && !InvertDiagonal(band)) return false;

  const int beyond = std::max(from, band + kBand);
  if (beyond >= size_) return true;
  multiples_.Resize(count, count);
  for (int j = 0; j < count; ++j) {
    for (int k = 0; k < count; ++k) multiples_[k][j] = u_[band + j][band + k];
  }
  const Panel<float> scaled = product_.Slice(0, from + rest.length - beyond);
  kernels::Multiply(LinesOf(band), beyond, multiples_, scaled);
  for (int k = 0; k < count; ++k) std::copy_n(scaled[k], scaled.length, u_[band + k] + beyond);
  return true;
}

bool GrowingFactor::InvertDiagonal(int band) {
  const int count = std::min(kBand, size_ - band);
  PanelBuffer<double> factor(count, count);
  PanelBuffer<double> inverse(count, count);
  for (int j = 0; j < count; ++j) std::copy_n(u_[band + j] + band, count, factor[j]);
  if (!kernels::Factor(factor)) return false;
  kernels::InvertTriangle(factor, inverse);
  for (int j = 0; j < count; ++j) {
    for (int k = 0; k < kBand; ++k)
      u_[band + j][band + k] = k < count ? static_cast<float>(inverse[k][j]) : 0;
  }
  return true;
}

// Threads share the lines, which are solved independently.
void GrowingFactor::Forward(Panel<float> x, int first) {
  product_.Resize(x.count, size_);
  threads_.For(x.count, 1, SolveCost(x.count, size_ - first), [&](int from, int to) {
    const Panel<float> lines = x.Lines(from, to - from);
    const Panel<float> product = product_.Lines(from, to - from);
    for (int band = first / kBand * kBand; band < size_; band += kBand) {
      const int end = std::min(size_, band + kBand);
      const Panel<float> own = lines.Slice(band, end);
      const Panel<float> solved = product.Slice(band, end);
      kernels::Multiply(LinesOf(band), band, own, solved);
      kernels::Combine(1, solved, 0, solved, own);
      if (end == size_) break;
      const Panel<float> rest = lines.Slice(end, size_);
      kernels::Multiply(LinesOf(band), end, own, product.Slice(end, size_));
      kernels::Combine(1, rest, -1, product.Slice(end, size_), rest);
    }
  });
}

void GrowingFactor::Backward(Panel<float> x) {
  product_.Zero(x.count, kBand);
  threads_.For(x.count, 1, SolveCost(x.count, size_), [&](int from, int to) {
    const Panel<float> lines = x.Lines(from, to - from);
    for (int band = (size_ - 1) / kBand * kBand; band >= 0; band -= kBand) {
      const int end = std::min(size_, band + kBand);
      const Panel<float> own = lines.Slice(band, end);
      const Panel<float> product = product_.Lines(from, to - from).Slice(0, end - band);
      if (end < size_) kernels::Correlate(LinesOf(band), end, lines.Slice(end, size_), product);
      kernels::Combine(1, own, -1, product, product);
      kernels::Correlate(LinesOf(band), band, product, own);
    }
  });
}

void GrowingFactor::RemovePins(std::size_t first, Panel<float> x) {
  const auto pins = std::span<const float* const>(pin_lines_).subspan(first);
  if (pins.empty()) return;
  x = x.Slice(pins_begin_, size_);
  multiples_.Resize(x.count, static_cast<int>(pins.size()));
  product_.Resize(x.count, x.length);
  kernels::Correlate(pins, pins_begin_, x, multiples_);
  kernels::Multiply(pins, pins_begin_, multiples_, product_);
  kernels::Combine(1, x, -1, product_, x);
}

// With the unit vectors E of the pins, the inverse of the rest of the matrix is U⁻¹(I − QQᵀ)U⁻ᵀ,
// where Q is an orthonormal basis for U⁻ᵀE.
void GrowingFactor::Pin(std::span<const int> unknowns) {
  // This many at a time fill the kernels' tiles, and are made orthogonal to each other one by one.
  constexpr std::size_t kBatch = 24;
  // The last come first, since their vectors are the shortest.
  while (!unknowns.empty()) {
    const std::span<const int> batch = unknowns.last(std::min(kBatch, unknowns.size()));
    unknowns = unknowns.first(unknowns.size() - batch.size());
    pins_begin_ = std::min(pins_.empty() ? size_ : pins_begin_, batch.front() / kBand * kBand);
    PanelBuffer<float>& added = pins_.emplace_back(static_cast<int>(batch.size()), size_);
    for (int k = 0; k < added.count; ++k) added[k][batch[k]] = 1;
    Forward(added, batch.front());
    const std::size_t earlier = pin_lines_.size();
    RemovePins(0, added);
    for (int k = 0; k < added.count; ++k) {
      const Panel<float> line = added.Lines(k, 1);
      RemovePins(earlier, line);
      const float square = kernels::Dot(line, line);
      kernels::Combine(square > 0 ? 1 / std::sqrt(square) : 0, line, 0, line, line);
      pin_lines_.push_back(line.data);
    }
  }
}

void GrowingFactor::Solve(Panel<float> x) {
  if (size_ == 0) return;
  Forward(x, 0);
  RemovePins(0, x);
  Backward(x);
}

}  // namespace grouppath::solver
