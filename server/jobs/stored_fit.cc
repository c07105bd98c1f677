#include "server/jobs/stored_fit.h"

#include <limits>
#include <utility>

#include "model/common/status_macros.h"
#include "server/store/parts.h"

namespace grouppath::server {

absl::StatusOr<Datasets::Pointer> LoadDataFor(const JobContext& context,
                                              const v1::FitOptions& options,
                                              const std::string& tenant, const std::string& id,
                                              bool reserved) {
  return options.has_ranks() ? context.datasets.LoadWithoutX(tenant, id, reserved)
                             : context.datasets.Load(tenant, id, reserved);
}

absl::StatusOr<std::shared_ptr<const StoredFit>> LoadFit(const JobContext& context,
                                                         const std::string& tenant,
                                                         const v1::FitJob& job) {
  v1::FitRequest request;
  bool found = false;
  RETURN_IF_ERROR(VisitParts(context.database, job.id(), kRequestParts, [&](const Part& part) {
    found = true;
    return request.ParseFromString(part.bytes) ? absl::OkStatus() : Damaged(job.id());
  }));
  if (!found) return absl::AbortedError("the fit has ended");
  ASSIGN_OR_RETURN(Datasets::Pointer data, LoadDataFor(context, request.options(), tenant,
                                                       job.dataset_id(), /*reserved=*/true));
  // This replica's limits may be tighter than those under which the fit was accepted.
  ASSIGN_OR_RETURN(model::Fit fit,
                   model::Fit::Plan(std::move(data), std::move(*request.mutable_options()),
                                    {.max_folds = std::numeric_limits<int>::max()}));
  return std::make_shared<const StoredFit>(StoredFit{std::move(fit), request.refit().model()});
}

}  // namespace grouppath::server
