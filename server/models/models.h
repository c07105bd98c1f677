// The calls on stored models, and the cache of those in memory.

#ifndef GROUPPATH_SERVER_MODELS_MODELS_H_
#define GROUPPATH_SERVER_MODELS_MODELS_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/stream.h"
#include "model/loaded_model.h"
#include "server/models/recent_models.h"
#include "server/runtime/cache.h"
#include "server/store/database.h"

namespace grouppath::server {

std::int64_t LargestPointBytes(const model::LoadedModel& model);

// Thread-safe.
class Models {
 public:
  using Pointer = std::shared_ptr<const model::LoadedModel>;

  // Models in memory serve for `outage` without the store, as long as Confirm is called at
  // kConfirmInterval.
  Models(Database& database, const SizeLimits& limits, Memory& memory, std::int64_t cache_bytes,
         absl::Duration outage);

  absl::StatusOr<v1::ModelSummary> Get(const std::string& tenant,
                                       const v1::GetModelRequest& request);
  absl::Status Delete(const std::string& tenant, const v1::DeleteModelRequest& request);
  absl::Status Read(const std::string& tenant, const v1::ReadModelRequest& request,
                    Sink<v1::ReadModelResponse> send);
  absl::StatusOr<v1::ModelSummary> Import(const std::string& tenant,
                                          Source<v1::ImportModelRequest> read);

  // `model` is an id or a name. For a model in recent use, this does not touch the store. The
  // tenant is charged for the model for as long as it is in memory. If there is no room just now,
  // the refusal has the code `if_full`: by default, the one after which an accepted fit tries
  // again.
  absl::StatusOr<Pointer> Load(const std::string& tenant, const std::string& model,
                               absl::StatusCode if_full = absl::StatusCode::kUnavailable);

  // Makes the next Load of `name` ask the store, once the name is known to have moved.
  void ForgetName(const std::string& tenant, const std::string& name) {
    recent_.ForgetName(tenant, name);
  }

  // See RecentModels::Confirm.
  absl::Status Confirm() { return recent_.Confirm(database_); }
  // Whether any model would predict now, even if the store were away.
  bool AnyInMemory() { return recent_.Any(); }

  // INVALID_ARGUMENT for a model that would not fit in the cache, and so could not serve.
  [[nodiscard]] absl::Status CheckSize(std::int64_t bytes) const;

  // Whether an import is under way.
  [[nodiscard]] bool IsReceiving() const { return imports_ > 0; }

 private:
  // From the store, with no model; or from memory, with the model, while the store is away.
  absl::StatusOr<RecentModels::Known> Find(const std::string& tenant, const std::string& model);
  absl::StatusOr<Pointer> LoadWhole(const std::string& tenant, const v1::ModelSummary& summary,
                                    absl::StatusCode if_full);

  Database& database_;
  const SizeLimits& limits_;
  Memory& memory_;
  const std::int64_t cache_bytes_;
  std::atomic<int> imports_ = 0;
  Cache<model::LoadedModel> cache_;
  RecentModels recent_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_MODELS_MODELS_H_
