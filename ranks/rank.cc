#include "ranks/rank.h"

#include <sys/resource.h>

#include <algorithm>
#include <cstdio>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "grouppath/simd.h"
#include "model/common/status_macros.h"
#include "model/data/data_root.h"
#include "model/fit/fit.h"
#include "model/points.h"
#include "ranks/lifeline.h"
#include "ranks/messages.pb.h"
#include "ranks/spool.h"

namespace grouppath::ranks {
namespace {

// Instruction sets round differently, and the ranks must not. Each machine's list is a tail of the
// same one, so all take the head of the shortest.
absl::Status AgreeOnSimdTarget(World& world) {
  const std::vector<std::string> targets = solver::SimdTargets();
  double negated = -static_cast<double>(targets.size());
  RETURN_IF_ERROR(world.Max({&negated, 1}));
  return solver::SelectSimdTarget(*(targets.end() + static_cast<int>(negated)));
}

absl::StatusOr<model::Fit> LoadBlock(World& world, const Folder& folder, Setup& setup) {
  if (world.ranks() != setup.options().ranks()) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the fit asked for ", setup.options().ranks(), " ranks, but MPI sees ", world.ranks(),
        "; check the server's --launcher, which for srun may need --mpi=pmix"));
  }
  const model::DataRoot root(setup.data_root(), setup.read_any_file());
  model::DatasetBuilder builder;
  builder.AllowFiles({.open = [&](const v1::MatrixFile& file,
                                  double bytes) { return root.Open(setup.tenant(), file, bytes); },
                      .held_bytes = setup.held_bytes()});
  builder.SplitOver(world);
  RETURN_IF_ERROR(ReadSpool(folder, setup.x(),
                            solver::BlockOfRank(setup.x().rows(), world.rank(), world.ranks()),
                            builder));
  ASSIGN_OR_RETURN(std::shared_ptr<const model::LoadedDataset> data, builder.Finish());
  return model::Fit::Plan(std::move(data), std::move(*setup.mutable_options()),
                          {.max_folds = std::numeric_limits<int>::max()});
}

class Rank {
 public:
  Rank(World& world, const Folder& folder, const model::Fit& fit, int most_threads)
      : world_(world), folder_(folder), fit_(fit), resources_{.threads = world.Cores()} {
    if (most_threads > 0) resources_.threads = std::min(resources_.threads, most_threads);
    if (fit.Options().has_threads())
      resources_.threads = std::min(resources_.threads, fit.Options().threads());
  }

  absl::Status Serve(Lifeline& lifeline) {
    RETURN_IF_ERROR(Conclude({}));
    for (int number = 0;; ++number) {
      if (world_.rank() == 0) lifeline.AwaitOrder();
      World::Meet();
      Order order;
      RETURN_IF_ERROR(folder_.Read(Folder::OrderName(number), order));
      if (order.work_case() == Order::WORK_NOT_SET) return absl::OkStatus();
      ASSIGN_OR_RETURN(Reply reply, Solve(order));
      RETURN_IF_ERROR(Conclude(std::move(reply)));
    }
  }

 private:
  absl::StatusOr<Reply> Solve(const Order& order) {
    Reply reply;
    if (order.has_path()) {
      ASSIGN_OR_RETURN(*reply.mutable_header(), SolvePath(order.path()));
    } else if (order.has_task()) {
      ASSIGN_OR_RETURN(*reply.mutable_task(),
                       fit_.SolveTask(resources_, order.task().round(), order.task().task()));
    } else {
      ASSIGN_OR_RETURN(const std::vector<double> grid,
                       fit_.SolveGrid(resources_, order.grid_alpha()));
      reply.mutable_grid()->mutable_lambda()->Add(grid.begin(), grid.end());
    }
    return reply;
  }

  absl::StatusOr<v1::Model> SolvePath(const PathOrder& order) {
    const solver::Coefficients warm_start = model::GetCoefficients(order.warm_start());
    std::vector<solver::PathPoint> earlier;
    for (const v1::PathPoint& point : order.earlier()) earlier.push_back(model::FromMessage(point));
    std::stop_source stop;
    model::Resources resources = resources_;
    resources.stop = stop.get_token();
    absl::Status sent;
    absl::StatusOr<v1::Model> header = fit_.SolvePath(
        resources, order.alpha(),
        {.warm_start = order.has_warm_start() ? &warm_start : nullptr, .earlier = earlier},
        [&](const solver::PathPoint& point) {
          Reply reply;
          *reply.mutable_point() = model::ToMessage(point);
          sent = Send(reply);
          if (!sent.ok()) stop.request_stop();
        });
    RETURN_IF_ERROR(sent);
    return header;
  }

  // This sum also makes sure that no rank has failed at the very end, as when its file has changed.
  absl::Status Conclude(Reply reply) {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    double peak = 1024.0 * static_cast<double>(usage.ru_maxrss);
    RETURN_IF_ERROR(world_.Max({&peak, 1}));
    reply.mutable_usage()->set_sums(world_.Sums());
    reply.mutable_usage()->set_bytes(world_.Bytes());
    reply.mutable_usage()->set_peak_bytes(static_cast<std::int64_t>(peak));
    return Send(reply);
  }

  absl::Status Send(const Reply& reply) {
    if (world_.rank() != 0) return absl::OkStatus();
    RETURN_IF_ERROR(folder_.Write(Folder::ReplyName(replies_++), reply));
    std::puts(kReplyLine);
    std::fflush(stdout);
    return absl::OkStatus();
  }

  World& world_;
  const Folder& folder_;
  const model::Fit& fit_;
  model::Resources resources_;
  int replies_ = 0;
};

}  // namespace

absl::Status RunRank(World& world, const Folder& folder) {
  Lifeline lifeline(/*has_input=*/world.rank() == 0);
  RETURN_IF_ERROR(AgreeOnSimdTarget(world));
  Setup setup;
  RETURN_IF_ERROR(folder.Read(Folder::kSetupName, setup));
  ASSIGN_OR_RETURN(const model::Fit fit, LoadBlock(world, folder, setup));
  return Rank(world, folder, fit, setup.most_threads()).Serve(lifeline);
}

}  // namespace grouppath::ranks
