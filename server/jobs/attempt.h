// One worker's attempt at one fit, from its claim to its end in the store.

#ifndef SERVER_JOBS_ATTEMPT_H_
#define SERVER_JOBS_ATTEMPT_H_

#include <optional>
#include <string>
#include <utility>

#include "absl/time/clock.h"
#include "model/fit/fit.h"
#include "server/jobs/admission.h"
#include "server/jobs/context.h"
#include "server/jobs/lease_holder.h"
#include "server/jobs/recorder.h"
#include "server/jobs/worker_pool.h"

namespace grouppath::server {

// Runs a model::Fit on the pool. Its lease says when to stop, and its recorder stores what it
// finds.
class Attempt {
 public:
  Attempt(const JobContext& context, ClaimedJob claimed, Admission::Holding holding)
      : context_(context),
        claimed_(std::move(claimed)),
        holding_(holding),
        lease_(context.database, claimed_),
        recorder_(context, claimed_) {}

  // Blocks until the attempt has ended. Call it once, on a worker of `pool`.
  void Run(WorkerPool& pool);

  // For the scheduler's threads.
  LeaseHolder& lease() { return lease_; }
  Recorder& recorder() { return recorder_; }
  [[nodiscard]] const std::string& Tenant() const { return claimed_.tenant; }
  [[nodiscard]] const Admission::Holding& Holding() const { return holding_; }
  [[nodiscard]] absl::Duration Age() const { return absl::Now() - start_; }

 private:
  struct Inputs {
    model::Fit fit;
    std::optional<solver::Coefficients> warm_start;
  };

  absl::Status Load(Inputs& inputs);
  absl::StatusOr<ModelDraft> Solve(WorkerPool& pool);
  absl::Status CrossValidate(WorkerPool& pool, const model::Fit& fit, model::Resources resources,
                             v1::Model& header);
  // Returns the outcome, as the metrics name it.
  const char* End(const absl::StatusOr<ModelDraft>& model);

  const JobContext& context_;
  const ClaimedJob claimed_;
  const Admission::Holding holding_;
  const absl::Time start_ = absl::Now();
  LeaseHolder lease_;
  Recorder recorder_;
};

}  // namespace grouppath::server

#endif  // SERVER_JOBS_ATTEMPT_H_
