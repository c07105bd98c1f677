// What a data set will take in memory beyond what its messages hold.

#ifndef SERVER_DATA_GROWTH_H_
#define SERVER_DATA_GROWTH_H_

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "grouppath/v1/data.pb.h"
#include "model/common/limits.h"

namespace grouppath::server {

// Labels become a column for each class, and each feature gets a name. A few bytes can ask for
// gigabytes of either, so the memory is set aside before model::DatasetBuilder::Finish takes it.
class DataGrowth {
 public:
  void Add(const v1::Data& part) {
    features_ = std::max<std::int64_t>(features_, part.x().columns());
    named_classes_ += part.response_names_size();
    labels_ += part.labels_size();
    for (const std::string& label : part.labels()) {
      if (classes_.size() < kMaxResponses) classes_.insert(std::hash<std::string>()(label));
    }
  }

  // No more than `most`, past which the builder refuses the data.
  [[nodiscard]] std::int64_t Bytes(std::int64_t most) const {
    const std::int64_t classes =
        std::clamp<std::int64_t>(named_classes_, classes_.size(), kMaxResponses);
    return std::min(most, (kBytesPerFeature * features_) + (8 * labels_ * classes));
  }

 private:
  // Its name, and an entry in the index that checks the names.
  static constexpr std::int64_t kBytesPerFeature = 80;

  std::int64_t features_ = 0;
  std::int64_t labels_ = 0;
  std::int64_t named_classes_ = 0;
  // Hashes, since a label may be long.
  absl::flat_hash_set<std::size_t> classes_;
};

}  // namespace grouppath::server

#endif  // SERVER_DATA_GROWTH_H_
