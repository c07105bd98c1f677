// Data sets in the store. One is invisible until its upload is complete.

#ifndef GROUPPATH_SERVER_STORE_DATASETS_H_
#define GROUPPATH_SERVER_STORE_DATASETS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "server/store/database.h"
#include "server/store/parts.h"

namespace grouppath::server {

// An upload on its way into the store.
struct DatasetDraft {
  std::string tenant;
  std::string request_id;
  // Only its id is needed before the upload is complete.
  v1::Dataset summary;
  // Parts that are not stored yet. Those before them are.
  std::vector<Part> parts;
};

// Stores the draft's parts, so that the caller can drop them.
absl::Status AppendToDataset(Database& database, const DatasetDraft& draft);

// Stores the last parts and makes the data set visible. If an earlier upload had the same request
// id, discards the draft and returns that one.
absl::StatusOr<v1::Dataset> CompleteDataset(Database& database, const DatasetDraft& draft);

// Removes what was appended of an upload that failed. Expiry catches what this cannot.
void AbandonDataset(Database& database, const std::string& id);

absl::StatusOr<v1::Dataset> GetDataset(Database& database, const std::string& tenant,
                                       const std::string& id);

absl::StatusOr<v1::ListDatasetsResponse> ListDatasets(Database& database, const std::string& tenant,
                                                      const v1::ListDatasetsRequest& request);

// FAILED_PRECONDITION while an unfinished fit uses it.
absl::Status DeleteDataset(Database& database, const std::string& tenant, const std::string& id);

// Steps of other tables' transactions, which hold the tenant's key.

absl::StatusOr<v1::Dataset> GetDataset(Session& session, const std::string& tenant,
                                       const std::string& id);
absl::StatusOr<v1::Dataset> CompleteDataset(Session& session, const DatasetDraft& draft);
// Deletes a temporary data set or an incomplete upload, unless a model or an unfinished fit uses
// it.
void DeleteDatasetIfUnused(Session& session, const std::string& id);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_DATASETS_H_
