// Solves a fit on its ranks. They are started for its first part, and serve all the others.

#ifndef GROUPPATH_SERVER_LAUNCH_LAUNCHED_SOLVER_H_
#define GROUPPATH_SERVER_LAUNCH_LAUNCHED_SOLVER_H_

#include <memory>
#include <stop_token>

#include "server/jobs/context.h"
#include "server/jobs/fit_solver.h"
#include "server/jobs/lease_holder.h"
#include "server/launch/launch.h"

namespace grouppath::server {

// If a rank dies, all are started again, and go on from the last point that was delivered.
class LaunchedSolver final : public FitSolver {
 public:
  // All four must outlive this. `fit` needs no entries of x.
  LaunchedSolver(const JobContext& context, const ClaimedJob& claimed, LeaseHolder& lease,
                 const model::Fit& fit)
      : context_(context), claimed_(claimed), lease_(lease), fit_(fit) {}
  ~LaunchedSolver() override;

  absl::StatusOr<std::vector<double>> SolveGrid(const model::Resources& resources,
                                                double alpha) override;
  absl::StatusOr<v1::Model> SolvePath(const model::Resources& resources, double alpha,
                                      const model::Start& start, OnPoint on_point) override;
  absl::StatusOr<tasks::Result> SolveTask(const model::Resources& resources,
                                          const tasks::Round& round, int task) override;

 private:
  absl::Status Start(const std::stop_token& stop);
  // `on_point` may bring the order up to date, for when it has to be sent again.
  absl::StatusOr<ranks::Reply> Ask(
      const ranks::Order& order, const std::stop_token& stop,
      absl::FunctionRef<void(const v1::PathPoint&)> on_point = [](const v1::PathPoint&) {});

  const JobContext& context_;
  const ClaimedJob& claimed_;
  LeaseHolder& lease_;
  const model::Fit& fit_;
  // Null while no ranks run.
  std::unique_ptr<Launch> launch_;
  int losses_ = 0;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_LAUNCH_LAUNCHED_SOLVER_H_
