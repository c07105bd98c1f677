#include "solver/kernels/narrow_columns.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

#include "grouppath/compact.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/narrow_columns.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

template <typename Stored>
HWY_INLINE Vec<double> LoadAsDoubles(const Stored* from) {
  if constexpr (std::is_same_v<Stored, double>) {
    return Load(from);
  } else if constexpr (std::is_same_v<Stored, float>) {
    return LoadFloats(from);
  } else {
    const hn::Rebind<std::int32_t, Tag<double>> whole;
    const hn::Rebind<Stored, Tag<double>> narrow;
    return hn::PromoteTo(Tag<double>(), hn::PromoteTo(whole, hn::LoadU(narrow, from)));
  }
}

// In double, as the dense matrix type does. A float's range might not hold the steps between.
template <typename Stored, typename T>
void DecodeInDouble(const std::byte* data, Standardizer standardize, int count, T* out) {
  const auto* from = reinterpret_cast<const Stored*>(data);
  const Vec<double> origin = Splat(standardize.origin);
  const Vec<double> shift = Splat(standardize.shift);
  const Vec<double> factor = Splat(standardize.factor);
  int i = 0;
  for (; i + kLanes<double> <= count; i += kLanes<double>) {
    const Vec<double> z = (LoadAsDoubles(from + i) - origin - shift) * factor;
    if constexpr (std::is_same_v<T, float>) {
      StoreAsFloats(z, out + i);
    } else {
      Store(z, out + i);
    }
  }
  for (; i < count; ++i) out[i] = static_cast<T>(standardize(from[i]));
}

template <typename Stored, typename T>
void DecodeBytes(const std::byte* data, const NarrowColumn& column, int count, T* out) {
  int i = 0;
  if constexpr (std::is_same_v<T, float>) {
    const auto* from = reinterpret_cast<const Stored*>(data);
    const hn::Rebind<std::int32_t, Tag<float>> whole;
    const hn::Rebind<Stored, Tag<float>> narrow;
    const auto centre = hn::Set(whole, static_cast<std::int32_t>(column.centre));
    const Vec<float> factor = Splat(column.factor);
    const Vec<float> offset = Splat(column.offset);
    for (; i + kLanes<float> <= count; i += kLanes<float>) {
      const auto centred = hn::PromoteTo(whole, hn::LoadU(narrow, from + i)) - centre;
      Store(hn::MulAdd(hn::ConvertTo(Tag<float>(), centred), factor, offset), out + i);
    }
  }
  if (i < count) DecodeInDouble<Stored>(data + i, column.standardize, count - i, out + i);
}

// Each lane shifts its own code out of the same word, and looks its level up in a register.
template <typename T>
void DecodeGenotypes(const std::byte* data, const NarrowColumn& column, int count, T* out) {
  int i = 0;
#if HWY_TARGET != HWY_SCALAR
  if constexpr (kLanes<T> >= 4) {
    constexpr int kInWord = 16;
    using Bits = hwy::MakeUnsigned<T>;
    const hn::RebindToUnsigned<Tag<T>> bits;
    std::array<T, kLanes<T>> levels{};
    for (int code = 0; code < 4; ++code) levels[code] = static_cast<T>(column.levels[code]);
    const Vec<T> table = Load(levels.data());
    const auto shifts = hn::Iota(bits, 0) + hn::Iota(bits, 0);
    for (; i + kInWord <= count; i += kInWord) {
      std::uint32_t word = 0;
      std::memcpy(&word, data + (i >> 2), sizeof word);
      const auto all = hn::Set(bits, word);
#pragma GCC unroll 4
      for (int lane = 0; lane < kInWord; lane += kLanes<T>) {
        const auto shifted = all >> (shifts + hn::Set(bits, static_cast<Bits>(2 * lane)));
        const auto codes = hn::And(shifted, hn::Set(bits, 3));
        Store(hn::TableLookupLanes(table, hn::IndicesFromVec(Tag<T>(), codes)), out + i + lane);
      }
    }
  }
#endif
  for (; i < count; ++i) {
    const int four = std::to_integer<int>(data[i / 4]);
    out[i] = static_cast<T>(column.levels[(four >> (2 * (i % 4))) & 3]);
  }
}

template <typename T>
void DecodeAll(std::span<const NarrowColumn> columns, int first_row, Panel<T> out) {
  constexpr int kCacheLine = 64;
  const int count = out.length;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const NarrowColumn& column = columns[j];
    const std::byte* data = column.data + BytesOf(column.type, first_row - column.first_row);
    // The next call will want the rows after these. There are too many columns in turn for the
    // hardware's own prefetching. An address past the column's end does no harm.
    const std::int64_t bytes = BytesOf(column.type, count);
    for (std::int64_t ahead = bytes; ahead < 2 * bytes; ahead += kCacheLine) {
      __builtin_prefetch(data + ahead, 0, 2);
    }
    switch (column.type) {
      case ValueType::kDouble:
        DecodeInDouble<double>(data, column.standardize, count, out[j]);
        break;
      case ValueType::kFloat:
        DecodeInDouble<float>(data, column.standardize, count, out[j]);
        break;
      case ValueType::kInt8:
        DecodeBytes<std::int8_t>(data, column, count, out[j]);
        break;
      case ValueType::kUint8:
        DecodeBytes<std::uint8_t>(data, column, count, out[j]);
        break;
      case ValueType::kGenotype:
        DecodeGenotypes(data, column, count, out[j]);
        break;
    }
    std::fill(out[j] + count, out[j] + RoundUp(count, kMaxLanes), T{0});
  }
}

// The pairs of bits that `mask` has, moved together at the low end.
HWY_INLINE std::uint64_t ExtractPairs(std::uint64_t word, std::uint64_t mask) {
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2 && !defined(HWY_DISABLE_BMI2_FMA)
  return _pext_u64(word, mask);
#else
  std::uint64_t pairs = 0;
  for (int taken = 0; mask != 0; taken += 2) {
    const int place = std::countr_zero(mask);
    pairs |= ((word >> place) & 3) << taken;
    mask ^= std::uint64_t{3} << place;
  }
  return pairs;
#endif
}

void GatherAllGenotypes(std::span<const std::byte> column, const std::uint64_t* masks, int skip,
                        int count, std::byte* out) {
  constexpr int kWordBits = 64;
  const std::byte* const end = out + BytesOf(ValueType::kGenotype, count);
  std::uint64_t pending = 0;
  int pending_bits = 0;
  for (std::size_t at = 0; at < column.size() && out < end; at += sizeof pending) {
    std::uint64_t word = 0;
    if (at + sizeof word <= column.size()) {
      std::memcpy(&word, &column[at], sizeof word);
    } else {
      std::memcpy(&word, &column[at], column.size() - at);
    }
    const std::uint64_t mask = *masks++ & (~std::uint64_t{0} << (at == 0 ? 2 * skip : 0));
    const std::uint64_t pairs = ExtractPairs(word, mask);
    pending |= pairs << pending_bits;
    const int total = pending_bits + std::popcount(mask);
    if (total >= kWordBits) {
      std::memcpy(out, &pending, sizeof pending);
      out += sizeof pending;
      pending = pending_bits == 0 ? 0 : pairs >> (kWordBits - pending_bits);
    }
    pending_bits = total % kWordBits;
  }
  if (out < end) std::memcpy(out, &pending, sizeof pending);
}

std::size_t FindFloatOutside(std::span<const float> values, float limit) {
  const Vec<float> largest = Splat(limit);
  std::size_t i = 0;
  for (; i + kLanes<float> <= values.size(); i += kLanes<float>) {
    if (!hn::AllTrue(Tag<float>(), hn::Abs(Load(&values[i])) <= largest)) break;
  }
  while (i < values.size() && std::abs(values[i]) <= limit) ++i;
  return i;
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {
namespace {

// Calls `body` with `size`, which is 1, 4 or 8, as a constant, so that a copy is one instruction.
template <typename Body>
void WithEntrySize(int size, const Body& body) {
  if (size == 1) {
    body(std::integral_constant<std::size_t, 1>());
  } else if (size == 4) {
    body(std::integral_constant<std::size_t, 4>());
  } else {
    body(std::integral_constant<std::size_t, 8>());
  }
}

}  // namespace

NarrowColumn::NarrowColumn(ValueType type, const Standardizer& standardize, double missing_as)
    : type(type), standardize(standardize) {
  if (type == ValueType::kGenotype) {
    std::ranges::transform(GenotypeCounts::Levels(missing_as), levels.begin(), standardize);
  } else if (type == ValueType::kInt8 || type == ValueType::kUint8) {
    centre = static_cast<float>(std::round(standardize.origin + standardize.shift));
    factor = static_cast<float>(standardize.factor);
    offset = static_cast<float>(standardize(centre));
  }
}

void Decode(std::span<const NarrowColumn> columns, int first_row, Panel<float> out) {
  GROUPPATH_KERNEL(DecodeAll<float>)(columns, first_row, out);
}

void Decode(std::span<const NarrowColumn> columns, int first_row, Panel<double> out) {
  GROUPPATH_KERNEL(DecodeAll<double>)(columns, first_row, out);
}

void GatherEntries(std::span<const std::byte* const> rows, std::span<const std::int64_t> offsets,
                   int size, int first, std::byte* const* out) {
  WithEntrySize(size, [&](auto bytes) {
    // Local copies, since a store of bytes could otherwise change any of them.
    const std::byte* const* const from = rows.data();
    const std::size_t count = rows.size();
    for (std::size_t j = 0; j < offsets.size(); ++j) {
      const std::int64_t offset = offsets[j];
      std::byte* const to = out[j] + (first * bytes);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < count; ++i)
        std::memcpy(to + (i * bytes), from[i] + offset, bytes);
    }
  });
}

void GatherRows(const std::byte* column, std::span<const int> rows, int size, std::byte* out) {
  WithEntrySize(size, [=](auto bytes) {
    const int first = rows.front();
    const std::size_t count = rows.size();
#pragma GCC unroll 8
    for (std::size_t i = 0; i < count; ++i) {
      std::memcpy(out + (i * bytes), column + ((rows[i] - first) * bytes), bytes);
    }
  });
}

void GatherGenotypes(std::span<const std::byte> column, const std::uint64_t* masks, int skip,
                     int count, std::byte* out) {
  GROUPPATH_KERNEL(GatherAllGenotypes)(column, masks, skip, count, out);
}

std::size_t FindOutside(std::span<const float> values, double limit) {
  limit = std::min<double>(limit, std::numeric_limits<float>::max());
  return GROUPPATH_KERNEL(FindFloatOutside)(values, static_cast<float>(limit));
}

}  // namespace grouppath::solver::kernels
#endif
