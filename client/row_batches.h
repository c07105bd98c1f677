#ifndef GROUPPATH_CLIENT_ROW_BATCHES_H_
#define GROUPPATH_CLIENT_ROW_BATCHES_H_

#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/data.pb.h"
#include "grouppath/v1/predict.pb.h"

namespace grouppath::client {

// Deals out the rows of a prediction request in batches of about 1 MiB.
class RowBatches {
 public:
  // Moves `x` and `offset` out of `request`. It checks only what slicing them relies on.
  static absl::StatusOr<RowBatches> TakeFrom(v1::PredictRequest& request);

  [[nodiscard]] int rows() const { return x_.rows(); }
  [[nodiscard]] int columns() const { return x_.columns(); }
  // Whether all of x, as doubles, is about one batch or less.
  [[nodiscard]] bool IsSmall() const;

  [[nodiscard]] bool HasGenotypes() const { return x_.compact().type() == v1::VALUE_TYPE_GENOTYPE; }

  // From now on, batches have only these ascending columns of x.
  void Choose(std::vector<int> columns) { chosen_ = std::move(columns); }
  // From now on, batches have doubles, as release 0.1.0 needs.
  void Widen() { widened_ = true; }

  // Gives `request` a batch that starts at row `begin`, and returns the row after its last.
  int Fill(int begin, v1::PredictRequest& request) const;

 private:
  RowBatches() = default;

  // Sparse matrices are kept by row.
  v1::Matrix x_;
  std::optional<v1::Matrix> offset_;
  std::optional<std::vector<int>> chosen_;
  bool widened_ = false;
};

}  // namespace grouppath::client

#endif  // GROUPPATH_CLIENT_ROW_BATCHES_H_
