// The API's enumerations and the solver's, which list the same values in the same order.

#ifndef MODEL_ENUMS_H_
#define MODEL_ENUMS_H_

#include <algorithm>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/options.pb.h"

namespace grouppath::model {

// The API's first value is "unspecified", which only Relaxation shares with the solver.
template <typename Api, typename Solver>
constexpr Api ToApi(Solver value) {
  return static_cast<Api>(static_cast<int>(value) + (std::is_same_v<Api, v1::Relaxation> ? 0 : 1));
}

// "Unspecified" becomes the solver's first value. `value` has passed CheckEnum.
template <typename Solver, typename Api>
constexpr Solver FromApi(Api value) {
  return static_cast<Solver>(std::max(0, value - (std::is_same_v<Api, v1::Relaxation> ? 0 : 1)));
}

// A message may carry any number in an enumeration's field.
template <typename Api>
absl::Status CheckEnum(absl::string_view field, Api value) {
  const google::protobuf::EnumDescriptor& type = *google::protobuf::GetEnumDescriptor<Api>();
  if (type.FindValueByNumber(value) != nullptr) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(field, " is ", static_cast<int>(value),
                                                 ", but must be a value of ", type.name()));
}

static_assert(ToApi<v1::Family>(solver::Family::kMultinomial) == v1::Family_MAX);
static_assert(ToApi<v1::Solver>(solver::Algorithm::kBlockwise) == v1::Solver_MAX);
static_assert(ToApi<v1::Measure>(solver::Measure::kMisclassification) ==
              v1::MEASURE_MISCLASSIFICATION);
static_assert(ToApi<v1::Measure>(solver::Measure::kAuc) == v1::MEASURE_AUC);
static_assert(ToApi<v1::Measure>(solver::Measure::kBalancedError) == v1::Measure_MAX);
static_assert(ToApi<v1::Certificate>(solver::Certificate::kGradientNorm) == v1::Certificate_MAX);
static_assert(ToApi<v1::Relaxation>(solver::Relaxation::kSeparable) == v1::RELAXATION_SEPARABLE);
static_assert(ToApi<v1::Relaxation>(solver::Relaxation::kNotConverged) == v1::Relaxation_MAX);
static_assert(ToApi<v1::StopReason>(solver::StopReason::kDevianceFlat) ==
              v1::STOP_REASON_DEVIANCE_FLAT);
static_assert(ToApi<v1::StopReason>(solver::StopReason::kNothingToFit) == v1::StopReason_MAX);

}  // namespace grouppath::model

#endif  // MODEL_ENUMS_H_
