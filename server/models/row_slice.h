// A run of a matrix's rows, so that a large prediction is made one reply at a time.

#ifndef GROUPPATH_SERVER_MODELS_ROW_SLICE_H_
#define GROUPPATH_SERVER_MODELS_ROW_SLICE_H_

#include <cstdint>
#include <vector>

#include "grouppath/dataset.h"

namespace grouppath::server {

// Points into `matrix` where its layout allows, and copies otherwise.
class RowSlice {
 public:
  // `matrix` is valid, and outlives the slice. An empty matrix gives an empty slice.
  RowSlice(const solver::Matrix& matrix, int first, int count);
  RowSlice(const RowSlice&) = delete;
  RowSlice& operator=(const RowSlice&) = delete;

  [[nodiscard]] const solver::Matrix& View() const { return view_; }

 private:
  void Narrow(solver::DenseMatrix& view, int first, int count);
  void Narrow(solver::SparseMatrix& view, int first, int count);

  solver::Matrix view_;
  std::vector<double> values_;
  std::vector<std::int64_t> starts_;
  std::vector<std::int32_t> indices_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_MODELS_ROW_SLICE_H_
