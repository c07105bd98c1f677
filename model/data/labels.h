// Turns class labels into the indicator matrix that the solver takes.

#ifndef MODEL_DATA_LABELS_H_
#define MODEL_DATA_LABELS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"

namespace grouppath::model {

// Keeps each distinct label once, however many rows have it.
class Labels {
 public:
  absl::Status Add(const std::string& label);

  [[nodiscard]] std::int64_t Rows() const { return of_row_.size(); }

  // The distinct labels: in the order of numbers if all are numbers, else in that of text.
  [[nodiscard]] std::vector<std::string> SortedClasses() const;

  // Rows × classes by row. `classes` are distinct, and must include every label.
  [[nodiscard]] absl::StatusOr<std::vector<double>> Indicators(
      const std::vector<std::string>& classes) const;

 private:
  // Numbered in the order of their first rows.
  absl::flat_hash_map<std::string, std::int32_t> numbers_;
  std::vector<std::int32_t> of_row_;
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_LABELS_H_
