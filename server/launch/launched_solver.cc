#include "server/launch/launched_solver.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "model/points.h"
#include "ranks/spool.h"
#include "server/launch/launcher.h"
#include "server/runtime/log.h"

namespace grouppath::server {
namespace {

// Times the number of losses so far. A cluster may take a moment to notice that a machine is gone.
constexpr absl::Duration kPauseAfterLoss = absl::Milliseconds(200);

void AddEarlier(v1::PathPoint point, ranks::PathOrder& order) {
  if (!order.earlier().empty()) {
    v1::PathPoint& last = *order.mutable_earlier()->rbegin();
    model::OmitCoefficients(last);
    last.clear_intercept();
    last.clear_relaxed_intercept();
    // Clearing keeps the arrays' memory.
    v1::PathPoint(last).Swap(&last);
  }
  *order.add_earlier() = std::move(point);
}

}  // namespace

LaunchedSolver::~LaunchedSolver() {
  if (launch_ == nullptr) return;
  const ranks::Usage& usage = launch_->Usage();
  Log(Severity::kInfo, "ranks ended",
      {{"fit", claimed_.job.id()},
       {"ranks", fit_.Options().ranks()},
       {"sums", usage.sums()},
       {"bytes", usage.bytes()},
       {"peak_bytes", usage.peak_bytes()}});
}

absl::Status LaunchedSolver::Start(const std::stop_token& stop) {
  const ServerOptions& options = context_.options;
  ASSIGN_OR_RETURN(launch_, Launch::Prepare(options));
  ranks::Setup setup;
  RETURN_IF_ERROR(lease_.RetryWhileUnavailable([&]() -> absl::Status {
    ranks::SpoolWriter spool(launch_->Folder());
    RETURN_IF_ERROR(
        context_.datasets.Visit(claimed_.tenant, claimed_.job.dataset_id(), [&](v1::Data& part) {
          return stop.stop_requested() ? absl::CancelledError() : spool.Add(part);
        }));
    ASSIGN_OR_RETURN(*setup.mutable_x(), spool.Finish());
    return absl::OkStatus();
  }));
  *setup.mutable_options() = fit_.Options();
  setup.set_tenant(claimed_.tenant);
  std::error_code ignored;
  if (!options.data_root.empty())
    setup.set_data_root(std::filesystem::absolute(options.data_root, ignored).string());
  setup.set_read_any_file(options.embedded || options.read_any_file);
  setup.set_held_bytes(context_.datasets.HeldBytes());
  if (RanksAreLocal(options)) {
    // A rank sees the machine's cores, but not a container's limit on them.
    setup.set_most_threads(std::max(1, context_.cores / fit_.Options().ranks()));
    setup.set_held_bytes(setup.held_bytes() / fit_.Options().ranks());
  }
  return launch_->Start(setup, stop);
}

absl::StatusOr<ranks::Reply> LaunchedSolver::Ask(
    const ranks::Order& order, const std::stop_token& stop,
    absl::FunctionRef<void(const v1::PathPoint&)> on_point) {
  while (true) {
    const absl::Status started = launch_ == nullptr ? Start(stop) : absl::OkStatus();
    absl::StatusOr<ranks::Reply> reply =
        started.ok() ? launch_->Ask(order, on_point, stop) : started;
    if (reply.ok()) return reply;
    const std::optional<std::string> printed = launch_ == nullptr ? std::nullopt : launch_->Lost();
    launch_ = nullptr;
    if (!printed) return reply;
    Log(Severity::kWarning, "ranks lost",
        {{"fit", claimed_.job.id()}, {"cause", reply.status().message()}, {"output", *printed}});
    if (++losses_ == kMaxLostAttempts) {
      // What they print names the cluster's machines, which is not a tenant's business.
      return absl::InternalError(absl::StrCat(
          "the fit lost its ranks ", losses_, " times, and ", reply.status().message(), ". ",
          context_.options.embedded ? *printed : "The server's log has what it printed"));
    }
    absl::SleepFor(losses_ * kPauseAfterLoss);
  }
}

absl::StatusOr<std::vector<double>> LaunchedSolver::SolveGrid(const model::Resources& resources,
                                                              double alpha) {
  ranks::Order order;
  order.set_grid_alpha(alpha);
  ASSIGN_OR_RETURN(const ranks::Reply reply, Ask(order, resources.stop));
  return std::vector(reply.grid().lambda().begin(), reply.grid().lambda().end());
}

absl::StatusOr<v1::Model> LaunchedSolver::SolvePath(const model::Resources& resources, double alpha,
                                                    const model::Start& start, OnPoint on_point) {
  ranks::Order order;
  ranks::PathOrder& path = *order.mutable_path();
  path.set_alpha(alpha);
  if (start.warm_start != nullptr)
    model::SetCoefficients(*start.warm_start, *path.mutable_warm_start());
  for (const solver::PathPoint& point : start.earlier) AddEarlier(model::ToMessage(point), path);
  ASSIGN_OR_RETURN(ranks::Reply reply, Ask(order, resources.stop, [&](const v1::PathPoint& point) {
                     on_point(model::FromMessage(point));
                     AddEarlier(point, path);
                   }));
  return std::move(*reply.mutable_header());
}

absl::StatusOr<tasks::Result> LaunchedSolver::SolveTask(const model::Resources& resources,
                                                        const tasks::Round& round, int task) {
  ranks::Order order;
  *order.mutable_task()->mutable_round() = round;
  order.mutable_task()->set_task(task);
  ASSIGN_OR_RETURN(ranks::Reply reply, Ask(order, resources.stop));
  return std::move(*reply.mutable_task());
}

}  // namespace grouppath::server
