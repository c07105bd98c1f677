// The calls on fits.

#ifndef GROUPPATH_SERVER_JOBS_FITS_H_
#define GROUPPATH_SERVER_JOBS_FITS_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "server/jobs/context.h"
#include "server/jobs/scheduler.h"
#include "server/jobs/watch.h"
#include "server/store/jobs.h"

namespace grouppath::server {

// Thread-safe.
class Fits {
 public:
  Fits(const JobContext& context, Scheduler& scheduler)
      : context_(context), scheduler_(scheduler) {}

  // Checks the fit fully, and returns once it is durable.
  absl::StatusOr<v1::FitJob> Create(const std::string& tenant, const v1::FitRequest& request);
  // Create, then Watch. It empties `request` in between, so that inline data is not held twice.
  absl::Status CreateAndWatch(const std::string& tenant, v1::FitRequest& request,
                              const Watcher& watcher);
  absl::Status Watch(const std::string& tenant, const v1::WatchFitRequest& request,
                     const Watcher& watcher);
  // Streams a model of the tenant's as the fit that made it, of which no record need exist.
  absl::Status Replay(const std::string& tenant, const v1::ModelSummary& model, int after_sequence,
                      const Watcher& watcher);
  absl::StatusOr<v1::FitJob> Get(const std::string& tenant, const v1::GetFitRequest& request);
  absl::StatusOr<v1::FitJob> Cancel(const std::string& tenant, const v1::CancelFitRequest& request);

 private:
  // Puts the data set's id and the options into `draft`, and returns the data.
  absl::StatusOr<Datasets::Pointer> ResolveSource(const v1::FitRequest& request, JobDraft& draft);
  absl::StatusOr<Datasets::Pointer> ResolveRefit(const v1::FitRequest& request, JobDraft& draft);
  // Checks those options, fills in their defaults, and adds all that follows from them.
  absl::Status Plan(const Datasets::Pointer& data, JobDraft& draft);

  const JobContext& context_;
  Scheduler& scheduler_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_FITS_H_
