// A job's fit, planned again from what the store has.

#ifndef SERVER_JOBS_STORED_FIT_H_
#define SERVER_JOBS_STORED_FIT_H_

#include <memory>
#include <string>

#include "model/fit/fit.h"
#include "server/jobs/context.h"

namespace grouppath::server {

struct StoredFit {
  model::Fit fit;
  // The id of the model that it refits, or empty.
  std::string refitted_model;
};

// The data as a fit with these options needs it on the replica. See Datasets::Load.
absl::StatusOr<Datasets::Pointer> LoadDataFor(const JobContext& context,
                                              const v1::FitOptions& options,
                                              const std::string& tenant, const std::string& id,
                                              bool reserved = false);

// The caller has reserved the memory for the data.
absl::StatusOr<std::shared_ptr<const StoredFit>> LoadFit(const JobContext& context,
                                                         const std::string& tenant,
                                                         const v1::FitJob& job);

}  // namespace grouppath::server

#endif  // SERVER_JOBS_STORED_FIT_H_
