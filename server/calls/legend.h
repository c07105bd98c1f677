// What it takes to read a fit's points, also before it has a model: names and scales.

#ifndef SERVER_CALLS_LEGEND_H_
#define SERVER_CALLS_LEGEND_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/fit.pb.h"
#include "server/core.h"
#include "server/runtime/cache.h"

namespace grouppath::server {

// Empty for a fit that has no model and whose data set has been deleted.
struct Legend {
  // An empty legend has the default names, and scales of 1.
  [[nodiscard]] std::string FeatureName(int feature) const;
  [[nodiscard]] std::string ResponseName(int response) const;
  [[nodiscard]] double Scale(int feature) const;

  [[nodiscard]] std::int64_t Bytes() const { return bytes; }

  std::vector<std::string> feature_names;
  std::vector<std::string> response_names;
  // Each feature's weighted standard deviation.
  std::vector<double> feature_scales;
  std::int64_t bytes = 0;
};

// Thread-safe.
class Legends {
 public:
  using Pointer = std::shared_ptr<const Legend>;

  explicit Legends(Core& core);

  // From the model if there is one, else from the data set. `job` must be the tenant's.
  absl::StatusOr<Pointer> Of(const std::string& tenant, const v1::FitJob& job);

 private:
  Core& core_;
  Cache<Legend> cache_;
};

}  // namespace grouppath::server

#endif  // SERVER_CALLS_LEGEND_H_
