// Checks the entries of a large x as they pass, so that an upload need not hold them.

#ifndef MODEL_DATA_ENTRY_CHECK_H_
#define MODEL_DATA_ENTRY_CHECK_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "model/data/matrix.h"

namespace grouppath::model {

// It refuses whatever the solver would refuse of the whole matrix.
class EntryCheck {
 public:
  // Checks the whole values and indices that `buffer` has, and drops them from it.
  void Drain(MatrixBuffer& buffer);
  [[nodiscard]] std::int64_t DroppedBytes() const { return value_bytes_ + index_bytes_; }

  // Returns a valid matrix of the same shape, whose entries must not be used. It points into this
  // object and into `x`, which is what is left of the matrix.
  absl::StatusOr<solver::Matrix> Finish(const MatrixBytes& x,
                                        std::span<const std::string> feature_names);

  // After Finish: OK, or the error that names the first missing value.
  [[nodiscard]] const absl::Status& Gap() const { return gap_; }

 private:
  // An entry, counted in the order of their arrival.
  struct BadEntry {
    std::int64_t number = 0;
    double value = 0;
  };

  absl::StatusOr<solver::Matrix> FinishDense(const MatrixBytes& x,
                                             std::span<const std::string> feature_names);
  absl::StatusOr<solver::Matrix> FinishSparse(const MatrixBytes& x);

  std::int64_t value_bytes_ = 0;
  std::int64_t index_bytes_ = 0;
  // Of the first values that were dropped, since a later part may not call them anything else.
  std::optional<v1::ValueType> type_;
  std::optional<BadEntry> bad_value_;
  std::optional<BadEntry> bad_index_;
  std::optional<BadEntry> missing_value_;
  absl::Status gap_;
  std::vector<std::int64_t> no_entries_;
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_ENTRY_CHECK_H_
