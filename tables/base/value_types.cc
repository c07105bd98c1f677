#include "tables/base/value_types.h"

#include <cmath>
#include <cstdint>
#include <cstring>

namespace grouppath::tables {
namespace {

template <typename T>
void StoreAs(std::span<const double> values, char* out) {
  for (const double value : values) {
    const T narrow = static_cast<T>(value);
    std::memcpy(out, &narrow, sizeof narrow);
    out += sizeof narrow;
  }
}

}  // namespace

size_t BytesPerValue(v1::ValueType type) {
  return type == v1::VALUE_TYPE_DOUBLE ? sizeof(double) : type == v1::VALUE_TYPE_FLOAT ? 4 : 1;
}

void NarrowestType::Add(std::span<const double> values) {
  size_t i = 0;
  for (; i < values.size() && (int8_ || uint8_); ++i) {
    const double value = values[i];
    if (value >= INT8_MIN && value <= UINT8_MAX && value == static_cast<int>(value)) {
      int8_ &= value <= INT8_MAX;
      uint8_ &= value >= 0;
    } else if (std::isfinite(value)) {
      int8_ = uint8_ = false;
      break;
    }
  }
  for (; i < values.size() && float_; ++i) float_ = FitsFloat(values[i]);
}

void NarrowestType::Add(const NarrowestType& other) {
  int8_ &= other.int8_;
  uint8_ &= other.uint8_;
  float_ &= other.float_;
}

bool NarrowestType::Allows(v1::ValueType type) const {
  if (type == v1::VALUE_TYPE_INT8) return int8_;
  if (type == v1::VALUE_TYPE_UINT8) return uint8_;
  return type == v1::VALUE_TYPE_FLOAT ? float_ : type == v1::VALUE_TYPE_DOUBLE;
}

v1::ValueType NarrowestType::Get() const {
  if (int8_ || uint8_) return int8_ ? v1::VALUE_TYPE_INT8 : v1::VALUE_TYPE_UINT8;
  return float_ ? v1::VALUE_TYPE_FLOAT : v1::VALUE_TYPE_DOUBLE;
}

void StoreValues(std::span<const double> values, v1::ValueType type, char* out) {
  switch (type) {
    case v1::VALUE_TYPE_INT8:
      return StoreAs<int8_t>(values, out);
    case v1::VALUE_TYPE_UINT8:
      return StoreAs<uint8_t>(values, out);
    case v1::VALUE_TYPE_FLOAT:
      return StoreAs<float>(values, out);
    default:
      return StoreAs<double>(values, out);
  }
}

}  // namespace grouppath::tables
