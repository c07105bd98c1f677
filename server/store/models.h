// Models in the store, and the names that point to them. A `model` argument is an id or a name.

#ifndef GROUPPATH_SERVER_STORE_MODELS_H_
#define GROUPPATH_SERVER_STORE_MODELS_H_

#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "server/store/database.h"
#include "server/store/parts.h"

namespace grouppath::server {

// A model apart from its points.
struct ModelDraft {
  // With its id and name, but no time.
  v1::ModelSummary summary;
  std::vector<Part> header;
};

// Stores a whole model at once. If an earlier import had the same request id, returns that one.
absl::StatusOr<v1::ModelSummary> ImportModel(Database& database, const std::string& tenant,
                                             const std::string& request_id, const ModelDraft& draft,
                                             std::span<const Part> points);

absl::StatusOr<v1::ModelSummary> GetModel(Database& database, const std::string& tenant,
                                          const std::string& model);

// The present name, perhaps empty, of each of `ids` that still exists.
absl::StatusOr<absl::flat_hash_map<std::string, std::string>> NamesOfModels(
    Database& database, std::span<const std::string> ids);

absl::StatusOr<v1::ListModelsResponse> ListModels(Database& database, const std::string& tenant,
                                                  const v1::ListModelsRequest& request);

// Also deletes its fit's record, and its data set if that is temporary and now unused. Returns the
// id.
absl::StatusOr<std::string> DeleteModel(Database& database, const std::string& tenant,
                                        const std::string& model);

// A step of a transaction that holds the tenant's key: stores the model and moves its name to it.
void InsertModel(Session& session, const std::string& tenant, const std::string& request_id,
                 const ModelDraft& draft);

// From the columns id, create_time, name and summary.
v1::ModelSummary ToModelSummary(std::span<const Cell> cells);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_MODELS_H_
