// The seam between a job and the place where its fit is solved.

#ifndef GROUPPATH_SERVER_JOBS_FIT_SOLVER_H_
#define GROUPPATH_SERVER_JOBS_FIT_SOLVER_H_

#include <vector>

#include "model/fit/fit.h"

namespace grouppath::server {

// The functions are those of model::Fit. One thread uses it.
class FitSolver {
 public:
  using OnPoint = absl::FunctionRef<void(const solver::PathPoint&)>;

  virtual ~FitSolver() = default;

  virtual absl::StatusOr<std::vector<double>> SolveGrid(const model::Resources& resources,
                                                        double alpha) = 0;
  virtual absl::StatusOr<v1::Model> SolvePath(const model::Resources& resources, double alpha,
                                              const model::Start& start, OnPoint on_point) = 0;
  virtual absl::StatusOr<tasks::Result> SolveTask(const model::Resources& resources,
                                                  const tasks::Round& round, int task) = 0;
};

// Solves in this process. The other is in server/launch/launched_solver.h.
class LocalSolver final : public FitSolver {
 public:
  explicit LocalSolver(const model::Fit& fit) : fit_(fit) {}

  absl::StatusOr<std::vector<double>> SolveGrid(const model::Resources& resources,
                                                double alpha) override {
    return fit_.SolveGrid(resources, alpha);
  }
  absl::StatusOr<v1::Model> SolvePath(const model::Resources& resources, double alpha,
                                      const model::Start& start, OnPoint on_point) override {
    return fit_.SolvePath(resources, alpha, start, on_point);
  }
  absl::StatusOr<tasks::Result> SolveTask(const model::Resources& resources,
                                          const tasks::Round& round, int task) override {
    return fit_.SolveTask(resources, round, task);
  }

 private:
  const model::Fit& fit_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_FIT_SOLVER_H_
