// The API's types of compact values: which of them holds some numbers, and how.

#ifndef TABLES_BASE_VALUE_TYPES_H_
#define TABLES_BASE_VALUE_TYPES_H_

#include <cmath>
#include <cstddef>
#include <limits>
#include <span>

#include "grouppath/v1/data.pb.h"

namespace grouppath::tables {

// The two bits of a genotype.
inline constexpr int kTwoCopies = 0;
inline constexpr int kMissingCall = 1;
inline constexpr int kOneCopy = 2;
inline constexpr int kNoCopy = 3;

// The bytes of one value, of any type but genotypes.
size_t BytesPerValue(v1::ValueType type);

// Whether a float holds `value` exactly, as it does NaN and the infinities.
inline bool FitsFloat(double value) {
  return std::abs(value) <= std::numeric_limits<float>::max() ? value == static_cast<float>(value)
                                                              : !std::isfinite(value);
}

// Finds the narrowest type that holds every finite value exactly.
class NarrowestType {
 public:
  void Add(std::span<const double> values);
  void Add(const NarrowestType& other);

  bool Allows(v1::ValueType type) const;
  v1::ValueType Get() const;

 private:
  bool int8_ = true;
  bool uint8_ = true;
  bool float_ = true;
};

// Writes `values` at `out`, as a `type` that holds them.
void StoreValues(std::span<const double> values, v1::ValueType type, char* out);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_VALUE_TYPES_H_
