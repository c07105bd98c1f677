// Data sets in the store. One is invisible until its upload is complete.
//
// A data set is a handle: an id, a name and a lifetime. The data is its content, which all of a
// tenant's data sets with the same digest share, and which goes with the last of them.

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
  // Only its id is needed before the upload is complete. Without a digest, it shares nothing.
  v1::Dataset summary;
  // Parts that are not stored yet, and the number before them that are.
  std::vector<Part> parts;
  int stored_parts = 0;
  // Whether x is a file that has been read whole, and has no missing values.
  bool gapless_file = false;
};

struct LocatedDataset {
  v1::Dataset summary;
  // The id of its parts.
  std::string content_id;
  // As in its draft.
  bool gapless_file = false;
};

// Stores the draft's parts, so that the caller can drop them.
absl::Status AppendToDataset(Database& database, const DatasetDraft& draft);

// Stores the last parts and makes the data set visible. If an earlier upload had the same request
// id, discards the draft and returns that one. If the tenant has the same data, discards the
// draft's parts and shares those.
absl::StatusOr<v1::Dataset> CompleteDataset(Database& database, const DatasetDraft& draft);

// The same, for a draft with no parts and no shape. NOT_FOUND unless the tenant has the data.
absl::StatusOr<v1::Dataset> ReuseDataset(Database& database, const DatasetDraft& draft);

// Removes what was appended of an upload that failed.
absl::Status AbandonDataset(Database& database, const std::string& id);

absl::StatusOr<LocatedDataset> LocateDataset(Database& database, const std::string& tenant,
                                             const std::string& id);

absl::StatusOr<v1::Dataset> GetDataset(Database& database, const std::string& tenant,
                                       const std::string& id);

absl::StatusOr<v1::ListDatasetsResponse> ListDatasets(Database& database, const std::string& tenant,
                                                      const v1::ListDatasetsRequest& request);

// FAILED_PRECONDITION while an unfinished fit uses it. Returns what it deleted.
absl::StatusOr<v1::Dataset> DeleteDataset(Database& database, const std::string& tenant,
                                          const std::string& id);

// Steps of other tables' transactions, which hold the tenant's key.

absl::StatusOr<v1::Dataset> GetDataset(Session& session, const std::string& tenant,
                                       const std::string& id);
absl::StatusOr<v1::Dataset> CompleteDataset(Session& session, const DatasetDraft& draft);
// Deletes a temporary data set or an incomplete upload, unless a model or an unfinished fit uses
// it.
void DeleteDatasetIfUnused(Session& session, const std::string& id);
// Deletes a content, unless a data set has it.
void DeleteContentIfUnused(Session& session, const std::string& id);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_DATASETS_H_
