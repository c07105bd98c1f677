#include "server/data/datasets.h"

#include <algorithm>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/digest.h"
#include "server/data/growth.h"
#include "server/data/upload_writer.h"
#include "server/store/datasets.h"
#include "server/store/parts.h"

namespace grouppath::server {
namespace {

constexpr std::size_t kCachedDatasets = 8;
// An upload's x is kept for its first fit up to this size. A larger one is never whole in memory.
constexpr std::int64_t kMostHeldOfUpload = 16 << 20;
// A fit that reads in place may hold columns in this share of the memory for fits. The solver adds
// about as much again for its factors, so several such fits or folds can run at once.
constexpr int kHeldColumnsShare = 8;

// Data sets that share their content in the store share it in memory too. Tenants share nothing,
// not even the speed of a hit.
std::string CacheKey(const std::string& tenant, const v1::Dataset& dataset) {
  return dataset.digest().empty() ? dataset.id() : absl::StrCat(dataset.digest(), " ", tenant);
}

// From an upload's first message, or from a request that stands for an upload.
template <typename Request>
absl::Status SetHandle(const Request& request, DatasetDraft& draft) {
  RETURN_IF_ERROR(CheckIdentifier("name", request.name()));
  RETURN_IF_ERROR(CheckIdentifier("request_id", request.request_id()));
  draft.request_id = request.request_id();
  draft.summary.set_name(request.name());
  draft.summary.set_temporary(request.temporary());
  return absl::OkStatus();
}

// About: y and an offset, four more numbers for each row, and each feature's name.
std::int64_t BytesWithoutX(const v1::Dataset& dataset) {
  const std::int64_t row = 16 * (std::int64_t{dataset.responses()} + 2);
  return std::min(dataset.size_bytes(),
                  (row * dataset.rows()) + (std::int64_t{128} * dataset.features()));
}

bool IsDigest(const std::string& text) {
  return text.size() == 64 && std::ranges::all_of(text, [](char letter) {
           return absl::ascii_isxdigit(letter) && !absl::ascii_isupper(letter);
         });
}

}  // namespace

Datasets::Datasets(Database& database, Janitor& janitor, const ServerOptions& options,
                   Memory& memory, const Capacity& capacity)
    : database_(database),
      janitor_(janitor),
      limits_(options.limits.sizes),
      memory_(memory),
      largest_bytes_(capacity.largest_data_bytes),
      data_root_(options.data_root, options.embedded || options.read_any_file),
      held_bytes_(capacity.fit_bytes / kHeldColumnsShare),
      cache_(memory, kCachedDatasets, capacity.dataset_cache_bytes) {}

model::FileAccess Datasets::FilesOf(const std::string& tenant) const {
  return {.open = [this, tenant](const v1::MatrixFile& file,
                                 double bytes) { return data_root_.Open(tenant, file, bytes); },
          .held_bytes = held_bytes_};
}

absl::StatusOr<Datasets::Pointer> Datasets::Build(const std::string& tenant, const v1::Data& data,
                                                  model::FileAccess files) {
  Charge charge(memory_, tenant, Use::kData);
  MemoryBudget alone(largest_bytes_);
  model::DatasetBuilder builder(limits_, alone);
  builder.AllowFiles(std::move(files));
  builder.ChargeCopyTo([&](std::int64_t copy) { return charge.Resize("checking the data", copy); });
  RETURN_IF_ERROR(builder.Add(data));
  return builder.Finish();
}

absl::StatusOr<Datasets::Pointer> Datasets::BuildToStore(const std::string& tenant,
                                                         v1::Data& data) {
  RETURN_IF_ERROR(data_root_.Stamp(tenant, data));
  return Build(tenant, data, FilesOf(tenant));
}

absl::StatusOr<v1::Dataset> Datasets::Upload(const std::string& tenant,
                                             Source<v1::UploadDatasetRequest> read) {
  ++uploads_;
  const absl::Cleanup ended = [this] { --uploads_; };
  Charge charge(memory_, tenant, Use::kData);
  UploadWriter writer(database_, janitor_, tenant);
  DatasetDraft& draft = writer.Draft();
  // It holds the builder to the largest data set, and tells how much has been built.
  MemoryBudget alone(largest_bytes_);
  model::DatasetBuilder builder(limits_, alone);
  builder.AllowFiles(FilesOf(tenant));
  builder.HoldAtMost(kMostHeldOfUpload);
  DataGrowth growth;
  model::DataDigest digest;
  v1::UploadDatasetRequest request;
  const auto make_room = [&](std::int64_t more) {
    const std::int64_t held = alone.Total() - alone.Free() - builder.DroppedBytes();
    return charge.Resize("the data", held + more + writer.Bytes());
  };
  for (bool first = true;; first = false) {
    ASSIGN_OR_RETURN(const bool more, read(request));
    if (!more) break;
    if (first) RETURN_IF_ERROR(SetHandle(request, draft));
    // Unknown fields would reach the store without counting towards the limit.
    request.DiscardUnknownFields();
    RETURN_IF_ERROR(make_room(2 * request.part().SpaceUsedLong()));
    RETURN_IF_ERROR(data_root_.Stamp(tenant, *request.mutable_part()));
    RETURN_IF_ERROR(builder.Add(request.part()));
    growth.Add(request.part());
    digest.Add(request.part());
    RETURN_IF_ERROR(writer.Add(request.part().SerializeAsString()));
  }

  RETURN_IF_ERROR(make_room(growth.Bytes(alone.Free())));
  builder.ChargeCopyTo(
      [&](std::int64_t copy) { return charge.Resize("the data", charge.Bytes() + copy); });
  ASSIGN_OR_RETURN(Pointer data, builder.Finish());
  model::Describe(*data, draft.summary);
  draft.gapless_file = data->HasGaplessFile();
  draft.summary.set_digest(digest.Finish());
  ASSIGN_OR_RETURN(v1::Dataset stored, writer.Complete());
  if (stored.id() == draft.summary.id()) Remember(tenant, stored, std::move(data));
  return stored;
}

absl::StatusOr<v1::Dataset> Datasets::Reuse(const std::string& tenant,
                                            const v1::ReuseDatasetRequest& request) {
  if (!IsDigest(request.digest())) {
    return absl::InvalidArgumentError(
        absl::StrCat("digest is ", Quote(request.digest()),
                     ", but must be 64 hexadecimal digits in lower case"));
  }
  DatasetDraft draft{.tenant = tenant};
  RETURN_IF_ERROR(SetHandle(request, draft));
  draft.summary.set_id(NewId());
  draft.summary.set_digest(request.digest());
  return ReuseDataset(database_, draft);
}

void Datasets::Remember(const std::string& tenant, const v1::Dataset& dataset, Pointer data) {
  if (data->dropped || !dataset.file().empty()) return;
  auto charge = std::make_unique<Charge>(memory_, tenant, Use::kData);
  if (data->Bytes() <= cache_.MaxBytes() &&
      charge->Resize("the data", data->Bytes(), IfFull::kRefuse).ok()) {
    cache_.Put(tenant, CacheKey(tenant, dataset), WithCharge(std::move(data), std::move(charge)));
  }
}

absl::StatusOr<v1::Dataset> Datasets::Get(const std::string& tenant,
                                          const v1::GetDatasetRequest& request) {
  return GetDataset(database_, tenant, request.dataset_id());
}

absl::Status Datasets::Delete(const std::string& tenant, const v1::DeleteDatasetRequest& request) {
  ASSIGN_OR_RETURN(const v1::Dataset deleted,
                   DeleteDataset(database_, tenant, request.dataset_id()));
  cache_.Erase(CacheKey(tenant, deleted));
  return absl::OkStatus();
}

absl::Status Datasets::Visit(const std::string& tenant, const std::string& id,
                             absl::FunctionRef<absl::Status(v1::Data&)> visit) {
  ASSIGN_OR_RETURN(const LocatedDataset located, LocateDataset(database_, tenant, id));
  v1::Data message;
  RETURN_IF_ERROR(VisitParts(database_, located.content_id, kDataParts, [&](const Part& part) {
    return message.ParseFromString(part.bytes) ? visit(message) : Damaged(id);
  }));
  // Parts are missing if it was deleted meanwhile.
  return GetDataset(database_, tenant, id).status();
}

absl::StatusOr<Datasets::Pointer> Datasets::Read(const std::string& tenant,
                                                 const LocatedDataset& located, bool reserved,
                                                 bool with_x) {
  const v1::Dataset& summary = located.summary;
  ASSIGN_OR_RETURN(const ReadingBytes stored,
                   MeasureParts(database_, located.content_id, kDataParts));
  const std::int64_t size = with_x ? summary.size_bytes() : BytesWithoutX(summary);
  // A fit's own reservation covers its data, but not what stays in the cache after it.
  const bool charged = !reserved || (with_x && summary.file().empty() && size <= cache_.MaxBytes());
  std::int64_t bytes = charged ? size : 0;
  if (!reserved) RETURN_IF_ERROR(MemoryBudget(largest_bytes_).CheckEverFits("the data set", bytes));
  auto charge = std::make_unique<Charge>(memory_, tenant, Use::kData);
  // Each batch is held as it was read, and parsed. An accepted fit is never refused: it has
  // reserved memory for the solver too, which is not in use yet.
  const auto make_room = [&](std::int64_t copy) {
    const absl::Status room = charge->Resize("the data set", bytes + (2 * stored.batch) + copy,
                                             reserved ? IfFull::kRefuse : IfFull::kWait);
    return reserved ? absl::OkStatus() : room;
  };
  RETURN_IF_ERROR(make_room(0));

  model::DatasetBuilder builder;
  builder.ChargeCopyTo(make_room);
  if (located.gapless_file) builder.TrustFile();
  builder.AllowFiles(FilesOf(tenant));
  if (!with_x) builder.HoldAtMost(0);
  const bool keeps_doubles =
      charged && !with_x && summary.value_type() != v1::VALUE_TYPE_UNSPECIFIED;
  RETURN_IF_ERROR(Visit(tenant, summary.id(), [&](v1::Data& part) {
    // Doubles beside compact values are never dropped, and the summary does not count them.
    if (keeps_doubles) {
      bytes += std::ssize(part.x().packed_values()) + (std::int64_t{8} * part.x().values_size());
      RETURN_IF_ERROR(make_room(0));
    }
    return builder.Add(part);
  }));
  ASSIGN_OR_RETURN(Pointer data, builder.Finish());
  charge->ShrinkTo(bytes);
  return WithCharge(std::move(data), std::move(charge));
}

absl::StatusOr<Datasets::Pointer> Datasets::Load(const std::string& tenant, const std::string& id,
                                                 bool reserved) {
  // The store, not the cache, knows whose it is and whether it still exists.
  ASSIGN_OR_RETURN(const LocatedDataset located, LocateDataset(database_, tenant, id));
  const auto load = [&] { return Read(tenant, located, reserved, /*with_x=*/true); };
  // A file is opened and checked for each use, and never kept open between them.
  if (!located.summary.file().empty()) return load();
  return cache_.Get(tenant, CacheKey(tenant, located.summary), load);
}

absl::StatusOr<Datasets::Pointer> Datasets::LoadWithoutX(const std::string& tenant,
                                                         const std::string& id, bool reserved) {
  ASSIGN_OR_RETURN(const LocatedDataset located, LocateDataset(database_, tenant, id));
  return Read(tenant, located, reserved, /*with_x=*/false);
}

}  // namespace grouppath::server
