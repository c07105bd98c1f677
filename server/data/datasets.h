// The calls on data sets, and the cache of those in memory.

#ifndef GROUPPATH_SERVER_DATA_DATASETS_H_
#define GROUPPATH_SERVER_DATA_DATASETS_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/memory_budget.h"
#include "model/common/stream.h"
#include "model/data/data_root.h"
#include "model/data/loaded_dataset.h"
#include "server/runtime/cache.h"
#include "server/runtime/capacity.h"
#include "server/store/database.h"
#include "server/store/datasets.h"
#include "server/store/janitor.h"

namespace grouppath::server {

// Thread-safe.
class Datasets {
 public:
  using Pointer = std::shared_ptr<const model::LoadedDataset>;

  Datasets(Database& database, Janitor& janitor, const ServerOptions& options, Memory& memory,
           const Capacity& capacity);

  absl::StatusOr<v1::Dataset> Upload(const std::string& tenant,
                                     Source<v1::UploadDatasetRequest> read);
  absl::StatusOr<v1::Dataset> Reuse(const std::string& tenant,
                                    const v1::ReuseDatasetRequest& request);
  absl::StatusOr<v1::Dataset> Get(const std::string& tenant, const v1::GetDatasetRequest& request);
  absl::Status Delete(const std::string& tenant, const v1::DeleteDatasetRequest& request);

  // Checks data that came inside a request, which has been charged for it.
  absl::StatusOr<Pointer> Build(const std::string& tenant, const v1::Data& data,
                                model::FileAccess files = {});
  // The same for data that is to be stored, and so may name a file. That gets its time here.
  absl::StatusOr<Pointer> BuildToStore(const std::string& tenant, v1::Data& data);

  // Keeps data that has just been stored at hand for its first fit, if there is room.
  void Remember(const std::string& tenant, const v1::Dataset& dataset, Pointer data);

  // `reserved` says that the caller has set memory aside for the data already.
  absl::StatusOr<Pointer> Load(const std::string& tenant, const std::string& id,
                               bool reserved = false);

  // The same, but the entries of x are dropped as they pass. It is enough to plan a fit with.
  absl::StatusOr<Pointer> LoadWithoutX(const std::string& tenant, const std::string& id,
                                       bool reserved = false);

  // Calls `visit` on each part of the data in order, holding only a few.
  absl::Status Visit(const std::string& tenant, const std::string& id,
                     absl::FunctionRef<absl::Status(v1::Data&)> visit);

  // The memory in which a fit that reads in place may hold columns.
  [[nodiscard]] std::int64_t HeldBytes() const { return held_bytes_; }

  // Whether an upload is under way.
  [[nodiscard]] bool IsReceiving() const { return uploads_ > 0; }

 private:
  [[nodiscard]] model::FileAccess FilesOf(const std::string& tenant) const;
  absl::StatusOr<Pointer> Read(const std::string& tenant, const LocatedDataset& located,
                               bool reserved, bool with_x);

  Database& database_;
  Janitor& janitor_;
  const SizeLimits& limits_;
  Memory& memory_;
  const std::int64_t largest_bytes_;
  const model::DataRoot data_root_;
  const std::int64_t held_bytes_;
  std::atomic<int> uploads_ = 0;
  Cache<model::LoadedDataset> cache_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_DATA_DATASETS_H_
