#include "server/data/datasets.h"

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/store/datasets.h"
#include "server/store/parts.h"

namespace grouppath::server {
namespace {

constexpr std::size_t kCachedDatasets = 8;
// An upload is stored in transactions of about this size.
constexpr std::size_t kBatchBytes = 4 << 20;

}  // namespace

Datasets::Datasets(Database& database, const SizeLimits& limits, MemoryBudget& transfers,
                   std::int64_t cache_bytes)
    : database_(database),
      limits_(limits),
      transfers_(transfers),
      cache_(kCachedDatasets, cache_bytes) {}

absl::StatusOr<v1::Dataset> Datasets::Upload(const std::string& tenant,
                                             Source<v1::UploadDatasetRequest> read) {
  DatasetDraft draft{.tenant = tenant};
  draft.summary.set_id(NewId());
  bool appended = false;
  absl::Cleanup abandon = [&] {
    if (appended) AbandonDataset(database_, draft.summary.id());
  };

  model::DatasetBuilder builder(limits_, transfers_);
  v1::UploadDatasetRequest request;
  std::size_t unstored_bytes = 0;
  for (int number = 0;; ++number) {
    ASSIGN_OR_RETURN(const bool more, read(request));
    if (!more) break;
    if (number == 0) {
      RETURN_IF_ERROR(CheckIdentifier("name", request.name()));
      RETURN_IF_ERROR(CheckIdentifier("request_id", request.request_id()));
      draft.request_id = request.request_id();
      draft.summary.set_name(request.name());
      draft.summary.set_temporary(request.temporary());
    }
    // Unknown fields would reach the store without counting towards the limit.
    request.DiscardUnknownFields();
    RETURN_IF_ERROR(builder.Add(request.part()));
    draft.parts.push_back({.number = number, .bytes = request.part().SerializeAsString()});
    unstored_bytes += draft.parts.back().bytes.size() + sizeof(Part);
    if (unstored_bytes < kBatchBytes) continue;
    appended = true;
    RETURN_IF_ERROR(AppendToDataset(database_, draft));
    draft.parts.clear();
    unstored_bytes = 0;
  }

  ASSIGN_OR_RETURN(Pointer data, builder.Finish());
  model::Describe(*data, draft.summary);
  ASSIGN_OR_RETURN(v1::Dataset stored, CompleteDataset(database_, draft));
  std::move(abandon).Cancel();
  if (stored.id() == draft.summary.id()) Remember(stored.id(), std::move(data));
  return stored;
}

absl::StatusOr<v1::Dataset> Datasets::Get(const std::string& tenant,
                                          const v1::GetDatasetRequest& request) {
  return GetDataset(database_, tenant, request.dataset_id());
}

absl::Status Datasets::Delete(const std::string& tenant, const v1::DeleteDatasetRequest& request) {
  RETURN_IF_ERROR(DeleteDataset(database_, tenant, request.dataset_id()));
  cache_.Erase(request.dataset_id());
  return absl::OkStatus();
}

absl::StatusOr<Datasets::Pointer> Datasets::Load(const std::string& tenant, const std::string& id,
                                                 bool reserved) {
  // The store, not the cache, knows whose it is and whether it still exists.
  ASSIGN_OR_RETURN(const v1::Dataset summary, GetDataset(database_, tenant, id));
  return cache_.Get(id, [&]() -> absl::StatusOr<Pointer> {
    Reservation reservation(transfers_);
    if (!reserved) RETURN_IF_ERROR(reservation.Resize("the data set", summary.size_bytes()));
    model::DatasetBuilder builder;
    v1::Data message;
    RETURN_IF_ERROR(VisitParts(database_, id, kDataParts, [&](const Part& part) {
      return message.ParseFromString(part.bytes) ? builder.Add(message) : Damaged(id);
    }));
    // Parts are missing if it was deleted meanwhile.
    RETURN_IF_ERROR(GetDataset(database_, tenant, id).status());
    return builder.Finish();
  });
}

}  // namespace grouppath::server
