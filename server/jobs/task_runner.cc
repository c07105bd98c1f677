#include "server/jobs/task_runner.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/runtime/exceptions.h"

namespace grouppath::server {

int CoresOf(const JobContext& context, int threads) {
  return threads > 0 ? std::min(threads, context.cores) : context.cores;
}

std::vector<TaskKey> TaskRunner::Held() {
  const MonitorLock lock(monitor_);
  return held_;
}

absl::StatusOr<TaskExchange> TaskRunner::Exchange(const Order& order,
                                                  const std::optional<SolvedTask>& solved,
                                                  bool wants_next) {
  constexpr absl::Duration kTryAgain = absl::Milliseconds(100);
  const TaskClaimant claimant = {.round = order.key,
                                 .lease = absl::Seconds(context_.options.lease_seconds),
                                 .owner = order.owner};
  while (true) {
    absl::StatusOr<TaskExchange> exchange = ExchangeTask(
        context_.database, claimant, solved, wants_next && !order.stop.stop_requested());
    if (!absl::IsUnavailable(exchange.status()) || order.stop.stop_requested()) return exchange;
    absl::SleepFor(kTryAgain);
  }
}

absl::StatusOr<SolvedTask> TaskRunner::Solve(const Order& order, int number) {
  model::Resources resources = {.threads = CoresOf(context_, order.fit.Options().threads()),
                                .thread_limit = &order.pool.ThreadLimit(),
                                .stop = order.stop};
  // The pool keeps all workers together within the cores, but not within a smaller `threads`, which
  // is shared out among as many workers.
  if (resources.threads < context_.cores) resources.threads = 1;
  const absl::Time start = absl::Now();
  SolvedTask solved = {.number = number};
  RETURN_IF_ERROR(CatchExceptions([&]() -> absl::Status {
    ASSIGN_OR_RETURN(const tasks::Result result,
                     order.solver.SolveTask(resources, order.round, number));
    solved.result = result.SerializeAsString();
    return absl::OkStatus();
  }));
  solved.time = absl::Now() - start;
  context_.metrics.TaskSolved();
  return solved;
}

absl::StatusOr<int> TaskRunner::Run(const Order& order, absl::FunctionRef<bool()> go_on) {
  const std::shared_ptr<Feed> feed = context_.feeds.Open(order.key.id);
  ASSIGN_OR_RETURN(TaskExchange exchange, Exchange(order, std::nullopt, /*wants_next=*/true));
  while (true) {
    feed->SetTasks(exchange.counts);
    if (!exchange.next) return exchange.counts.pending;
    const TaskKey task = {order.key, *exchange.next};
    {
      const MonitorLock lock(monitor_);
      held_.push_back(task);
    }
    const absl::Cleanup forget = [&] {
      const MonitorLock lock(monitor_);
      held_.erase(std::ranges::find(held_, task));
    };
    absl::StatusOr<SolvedTask> solved = Solve(order, task.number);
    if (!solved.ok()) {
      // If this fails, the lease runs out.
      ReleaseTask(context_.database, task).IgnoreError();
      return solved.status();
    }
    ASSIGN_OR_RETURN(exchange, Exchange(order, *std::move(solved), go_on()));
  }
}

}  // namespace grouppath::server
