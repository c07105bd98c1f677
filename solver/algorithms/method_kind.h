// The names of the methods, and a way for tests to choose one.

#ifndef SOLVER_ALGORITHMS_METHOD_KIND_H_
#define SOLVER_ALGORITHMS_METHOD_KIND_H_

#include <cstdint>

namespace grouppath::solver {

enum class MethodKind : std::uint8_t {
  // Newton steps, with each of the preconditioners.
  kLowRank,
  kCholesky,
  kExact,
  // ScaleSweeps, with one cluster and with many.
  kScales,
  kSweeps,
};
inline constexpr int kMethodKinds = 5;

// For tests: while this lives, fits on its thread use one method wherever it applies.
class ForcedMethod {
 public:
  explicit ForcedMethod(MethodKind kind);
  ForcedMethod(const ForcedMethod&) = delete;
  ForcedMethod& operator=(const ForcedMethod&) = delete;
  ~ForcedMethod();

  // This thread's, or null.
  static const ForcedMethod* Current();

  MethodKind kind;
  // The steps that it has taken, and those that it has left to another method.
  int steps = 0;
  int failures = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_METHOD_KIND_H_
