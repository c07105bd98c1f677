// The calls on stored models, and the cache of those in memory.

#ifndef GROUPPATH_SERVER_MODELS_MODELS_H_
#define GROUPPATH_SERVER_MODELS_MODELS_H_

#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/memory_budget.h"
#include "model/common/stream.h"
#include "model/loaded_model.h"
#include "server/runtime/cache.h"
#include "server/runtime/monitor.h"
#include "server/store/database.h"

namespace grouppath::server {

// How long predictions may go on using a model after another replica deleted it or moved its name.
inline constexpr absl::Duration kNameLifetime = absl::Seconds(1);

// Thread-safe.
class Models {
 public:
  using Pointer = std::shared_ptr<const model::LoadedModel>;

  // An import takes its memory from `transfers`.
  Models(Database& database, const SizeLimits& limits, MemoryBudget& transfers,
         std::int64_t cache_bytes);

  absl::StatusOr<v1::ModelSummary> Get(const std::string& tenant,
                                       const v1::GetModelRequest& request);
  absl::Status Delete(const std::string& tenant, const v1::DeleteModelRequest& request);
  absl::Status Read(const std::string& tenant, const v1::ReadModelRequest& request,
                    Sink<v1::ReadModelResponse> send);
  absl::StatusOr<v1::ModelSummary> Import(const std::string& tenant,
                                          Source<v1::ImportModelRequest> read);

  // `model` is an id or a name. For a model in recent use, this does not touch the store.
  absl::StatusOr<Pointer> Load(const std::string& tenant, const std::string& model);

  // Makes the next Load of `name` ask the store, once the name is known to have moved.
  void ForgetName(const std::string& tenant, const std::string& name);

  // INVALID_ARGUMENT for a model that would not fit in the cache, and so could not serve.
  [[nodiscard]] absl::Status CheckSize(std::int64_t bytes) const;

 private:
  struct Resolution {
    std::string id;
    absl::Time expiry;
  };

  absl::StatusOr<std::string> Resolve(const std::string& tenant, const std::string& model);

  Database& database_;
  const SizeLimits& limits_;
  MemoryBudget& transfers_;
  const std::int64_t cache_bytes_;
  Cache<model::LoadedModel> cache_;

  Monitor monitor_;
  // By tenant, and id or name.
  absl::flat_hash_map<std::pair<std::string, std::string>, Resolution> resolved_
      ABSL_GUARDED_BY(monitor_);
  // Keeps an answer that was overtaken on its way from the store out of `resolved_`.
  std::int64_t changes_ ABSL_GUARDED_BY(monitor_) = 0;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_MODELS_MODELS_H_
