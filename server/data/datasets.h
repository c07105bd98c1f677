// The calls on data sets, and the cache of those in memory.

#ifndef GROUPPATH_SERVER_DATA_DATASETS_H_
#define GROUPPATH_SERVER_DATA_DATASETS_H_

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/memory_budget.h"
#include "model/common/stream.h"
#include "model/data/loaded_dataset.h"
#include "server/runtime/cache.h"
#include "server/store/database.h"
#include "server/store/janitor.h"

namespace grouppath::server {

// Thread-safe.
class Datasets {
 public:
  using Pointer = std::shared_ptr<const model::LoadedDataset>;

  // Data takes its memory from `transfers` while it arrives, or is read for a call.
  Datasets(Database& database, Janitor& janitor, const SizeLimits& limits, MemoryBudget& transfers,
           std::int64_t cache_bytes);

  absl::StatusOr<v1::Dataset> Upload(const std::string& tenant,
                                     Source<v1::UploadDatasetRequest> read);
  absl::StatusOr<v1::Dataset> Reuse(const std::string& tenant,
                                    const v1::ReuseDatasetRequest& request);
  absl::StatusOr<v1::Dataset> Get(const std::string& tenant, const v1::GetDatasetRequest& request);
  absl::Status Delete(const std::string& tenant, const v1::DeleteDatasetRequest& request);

  // Checks data that came inside a request.
  absl::StatusOr<Pointer> Build(const v1::Data& data) {
    return model::DatasetBuilder::Build(data, limits_, transfers_);
  }

  // Keeps data that has just been stored at hand for its first fit.
  void Remember(const std::string& tenant, const v1::Dataset& dataset, Pointer data);

  // `reserved` says that the caller has set memory aside for the data already.
  absl::StatusOr<Pointer> Load(const std::string& tenant, const std::string& id,
                               bool reserved = false);

 private:
  Database& database_;
  Janitor& janitor_;
  const SizeLimits& limits_;
  MemoryBudget& transfers_;
  Cache<model::LoadedDataset> cache_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_DATA_DATASETS_H_
