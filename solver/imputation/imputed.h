// The seam of imputation: data with gaps in x goes in, and data without them comes out.

#ifndef SOLVER_IMPUTATION_IMPUTED_H_
#define SOLVER_IMPUTATION_IMPUTED_H_

#include <optional>
#include <stop_token>

#include "absl/status/statusor.h"
#include "grouppath/impute.h"
#include "grouppath/path.h"
#include "solver/imputation/fill_values.h"
#include "solver/problem/shape.h"

namespace grouppath::solver {

// ValidateDataset, or ValidateWithGaps if `options` impute.
absl::Status ValidateDataFor(const Dataset& data, const PathOptions& options);

// The fills come from the rows that have weight, and go into every row. So a fold, in which the
// test rows have none, learns nothing from them, and scores them as a model would score new rows.
class Imputed {
 public:
  // Unless `options` impute, the result has them and `data` as they are, unchecked.
  static absl::StatusOr<Imputed> Of(const Dataset& data, const PathOptions& options, FillsFor which,
                                    const std::stop_token& stop);

  // The memory that Of takes, with that of the filled matrix's source and design.
  static double Bytes(const Dataset& data, const Shape& shape);

  const Dataset& data() const { return data_; }
  // They do not impute.
  const PathOptions& options() const { return options_; }

  // Adds the fills, and warnings about them.
  void Report(PathSummary& summary) const;

 private:
  Imputed(const Dataset& data, const PathOptions& options);

  absl::Status Fill(const PathOptions& options, FillsFor which, const std::stop_token& stop);

  Dataset data_;
  PathOptions options_;
  Imputation method_;
  FillValues fills_;
  std::optional<FilledMatrix> filled_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_IMPUTATION_IMPUTED_H_
