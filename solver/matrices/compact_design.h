// Z for a CompactMatrix. No column is ever kept standardised: each product decodes it anew.

#ifndef SOLVER_MATRICES_COMPACT_DESIGN_H_
#define SOLVER_MATRICES_COMPACT_DESIGN_H_

#include <memory>
#include <span>
#include <vector>

#include "solver/matrices/narrow_reader.h"
#include "solver/problem/matrix.h"

namespace grouppath::solver {

// Every column of a matrix, compact or not, in some of its rows.
class CompactColumns {
 public:
  // See NarrowReader.
  CompactColumns(const CompactMatrix& x, std::span<const int> rows, const std::stop_token& stop);

  const CompactMatrix& matrix() const { return x_; }
  const NarrowReader& reader() const { return reader_; }

  // Finds what a missing call stands for in `columns`. No genotypes can be wanted before that.
  void FindMissingValues(std::span<const int> columns, const Threads& threads);
  NarrowReader::Wanted Want(int column, const kernels::Standardizer& standardize = {}) const;

 private:
  CompactMatrix x_;
  std::stop_token stop_;
  NarrowReader reader_;
  // The double columns, in the rows, one after the other.
  std::vector<double> doubles_;
  std::vector<double> missing_as_;
};

// The codes in all rows of some `columns` of genotypes.
std::vector<GenotypeCounts> CountCalls(const CompactMatrix& x, std::span<const int> columns,
                                       const Threads& threads, const std::stop_token& stop);

// A column of doubles as it is.
NarrowReader::Wanted WantDoubles(const double* values,
                                 const kernels::Standardizer& standardize = {});

// The plan's given columns are along the sample's rows.
std::unique_ptr<Design> MakeCompactDesign(std::shared_ptr<const CompactColumns> columns,
                                          ColumnPlan plan, const Threads& threads);

// The memory of both.
double CompactDesignBytes(const CompactMatrix& x, const Shape& shape);

}  // namespace grouppath::solver

#endif  // SOLVER_MATRICES_COMPACT_DESIGN_H_
