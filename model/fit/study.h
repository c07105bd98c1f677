// The order of a fit's work: the choice of α, the path, the folds and the half-samples.

#ifndef MODEL_FIT_STUDY_H_
#define MODEL_FIT_STUDY_H_

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "model/fit/fit.h"

namespace grouppath::model {

// Decides where and when the parts of one Fit run, and keeps what they find.
class Executor {
 public:
  virtual ~Executor() = default;

  // These call the Fit's functions of the same names.
  virtual absl::StatusOr<std::vector<double>> SolveGrid(double alpha) = 0;
  virtual absl::StatusOr<v1::Model> SolvePath(double alpha) = 0;
  // After SolvePath: its points, of which only the outlines are read.
  [[nodiscard]] virtual std::span<const solver::PathPoint> Path() const = 0;

  // Lets the tasks of the round that `plan` makes begin, and returns it. If an earlier attempt has
  // a round of this kind, that is returned instead.
  virtual absl::StatusOr<tasks::Round> Post(
      tasks::Kind kind, absl::FunctionRef<absl::StatusOr<tasks::Round>()> plan) = 0;
  // Returns the results of all the tasks of a posted round, in order.
  virtual absl::StatusOr<std::vector<tasks::Result>> Finish(const tasks::Round& round) = 0;
};

// Returns the model's header, without an id, a name or a data set. The result does not depend on
// where, or in what order, the executor runs the tasks.
absl::StatusOr<v1::Model> RunStudy(const Fit& fit, Executor& executor);

}  // namespace grouppath::model

#endif  // MODEL_FIT_STUDY_H_
