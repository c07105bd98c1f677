// How large the data, a fit and a model may be.

#ifndef MODEL_COMMON_LIMITS_H_
#define MODEL_COMMON_LIMITS_H_

#include <cstdint>

namespace grouppath {

// Fixed, because they keep every reply within the 4 MiB that stock clients accept.
inline constexpr int kMaxResponses = 10'000;
inline constexpr int kMaxLambdas = 10'000;
inline constexpr int kMaxAlphas = 100;
inline constexpr int kMaxNameBytes = 1024;
// All of a model's response names together, or all levels of one text column.
inline constexpr int kMaxNameListBytes = 2 << 20;
// The size at which a long reply is cut into parts.
inline constexpr int kPartBytes = 1 << 20;

// Past one of these, a request is INVALID_ARGUMENT.
struct SizeLimits {
  std::int64_t max_upload_bytes = std::int64_t{16} << 30;
  int max_rows = 100'000'000;
  int max_features = 10'000'000;
  // Over all repeats and values of α. It is also the most half-samples.
  int max_folds = 10'000;
};

// For a process that works for one user alone, whom the machine's memory limits instead.
inline constexpr SizeLimits kOneUserLimits = {.max_upload_bytes = std::int64_t{1} << 46};

}  // namespace grouppath

#endif  // MODEL_COMMON_LIMITS_H_
