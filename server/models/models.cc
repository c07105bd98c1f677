#include "server/models/models.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/points.h"
#include "model/validate.h"
#include "server/models/stored_form.h"
#include "server/store/models.h"
#include "server/store/parts.h"

namespace grouppath::server {
namespace {

constexpr std::size_t kCachedModels = 256;
constexpr std::size_t kResolvedNames = 4096;

}  // namespace

Models::Models(Database& database, const SizeLimits& limits, MemoryBudget& transfers,
               std::int64_t cache_bytes)
    : database_(database),
      limits_(limits),
      transfers_(transfers),
      cache_bytes_(cache_bytes),
      cache_(kCachedModels, cache_bytes) {}

absl::StatusOr<v1::ModelSummary> Models::Get(const std::string& tenant,
                                             const v1::GetModelRequest& request) {
  return GetModel(database_, tenant, request.model());
}

absl::Status Models::Delete(const std::string& tenant, const v1::DeleteModelRequest& request) {
  ASSIGN_OR_RETURN(const std::string id, DeleteModel(database_, tenant, request.model()));
  cache_.Erase(id);
  const MonitorLock lock(monitor_);
  ++changes_;
  absl::erase_if(resolved_, [&](const auto& entry) { return entry.second.id == id; });
  return absl::OkStatus();
}

absl::Status Models::Read(const std::string& tenant, const v1::ReadModelRequest& request,
                          Sink<v1::ReadModelResponse> send) {
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, GetModel(database_, tenant, request.model()));
  const std::string& id = summary.id();
  v1::ReadModelResponse response;
  v1::Model& model = *response.mutable_part();
  RETURN_IF_ERROR(VisitParts(database_, id, kHeaderParts, [&](const Part& part) {
    if (!model.ParseFromString(part.bytes)) return Damaged(id);
    model.clear_name();
    if (part.number == 0) {
      model.set_name(summary.name());
      *model.mutable_create_time() = summary.create_time();
    }
    return send(response);
  }));

  for (int next = 0; next < summary.points();) {
    ASSIGN_OR_RETURN(const std::vector<Part> parts,
                     ReadParts(database_, id, kPointParts, next, request.omit_coefficients()));
    if (parts.empty()) return absl::NotFoundError("the model was deleted while it was being read");
    next = parts.back().number + 1;
    model.Clear();
    std::size_t bytes = 0;
    for (const Part& part : parts) {
      v1::PathPoint& point = *model.add_points();
      if (!point.ParseFromString(part.bytes)) return Damaged(id);
      if (request.omit_coefficients()) model::OmitCoefficients(point);
      bytes += part.bytes.size();
      if (bytes < kPartBytes && &part != &parts.back()) continue;
      RETURN_IF_ERROR(send(response));
      model.Clear();
      bytes = 0;
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::ModelSummary> Models::Import(const std::string& tenant,
                                                Source<v1::ImportModelRequest> read) {
  std::string name;
  std::string request_id;
  v1::Model header;
  std::vector<solver::PathPoint> path;
  Reservation reservation(transfers_);
  for (std::int64_t bytes = 0;;) {
    v1::ImportModelRequest request;
    ASSIGN_OR_RETURN(const bool more, read(request));
    if (!more) break;
    if (bytes == 0) {
      name = request.name();
      request_id = request.request_id();
    }
    request.DiscardUnknownFields();
    v1::Model& part = *request.mutable_part();
    // Short texts and empty messages take far more in memory than on the wire.
    bytes +=
        part.SpaceUsedLong() + (sizeof(model::NameIndex::value_type) * part.feature_names_size());
    RETURN_IF_ERROR(CheckSize(bytes));
    RETURN_IF_ERROR(reservation.Resize("the model", bytes));
    RETURN_IF_ERROR(model::AppendPoints(part, path));
    part.clear_points();
    header.MergeFrom(part);
  }
  if (!name.empty()) header.set_name(name);
  RETURN_IF_ERROR(CheckIdentifier("name", header.name()));
  RETURN_IF_ERROR(CheckIdentifier("request_id", request_id));
  RETURN_IF_ERROR(model::ValidateModel(header, path, limits_));

  header.set_id(NewId());
  header.clear_dataset_id();
  header.clear_create_time();
  ASSIGN_OR_RETURN(const ModelDraft draft, MakeDraft(header, path));
  std::vector<Part> points;
  for (solver::PathPoint& point : path) {
    for (Part& part : EncodePoint(std::exchange(point, {}))) points.push_back(std::move(part));
  }
  absl::StatusOr<v1::ModelSummary> stored =
      ImportModel(database_, tenant, request_id, draft, points);
  ForgetName(tenant, header.name());
  return stored;
}

absl::StatusOr<std::string> Models::Resolve(const std::string& tenant, const std::string& model) {
  const std::pair key(tenant, model);
  const absl::Time now = absl::Now();
  std::int64_t changes = 0;
  {
    const MonitorLock lock(monitor_);
    const auto known = resolved_.find(key);
    if (known != resolved_.end() && now < known->second.expiry) return known->second.id;
    changes = changes_;
  }
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, GetModel(database_, tenant, model));
  const MonitorLock lock(monitor_);
  if (resolved_.size() >= kResolvedNames) resolved_.clear();
  if (changes == changes_) resolved_[key] = {.id = summary.id(), .expiry = now + kNameLifetime};
  return summary.id();
}

absl::StatusOr<Models::Pointer> Models::Load(const std::string& tenant, const std::string& model) {
  ASSIGN_OR_RETURN(const std::string id, Resolve(tenant, model));
  return cache_.Get(id, [&]() -> absl::StatusOr<Pointer> {
    ASSIGN_OR_RETURN(v1::Model header, ReadHeader(database_, id));
    ASSIGN_OR_RETURN(std::vector<solver::PathPoint> path,
                     ReadPath(database_, id, /*outlines=*/false));
    // Parts are missing if it was deleted meanwhile.
    ASSIGN_OR_RETURN(const v1::ModelSummary summary, GetModel(database_, tenant, id));
    if (std::cmp_not_equal(path.size(), summary.points()) ||
        header.feature_names_size() != summary.features()) {
      return Damaged(id);
    }
    return std::make_shared<const model::LoadedModel>(std::move(header), std::move(path));
  });
}

void Models::ForgetName(const std::string& tenant, const std::string& name) {
  if (name.empty()) return;
  const MonitorLock lock(monitor_);
  ++changes_;
  resolved_.erase(std::pair(tenant, name));
}

absl::Status Models::CheckSize(std::int64_t bytes) const {
  if (bytes <= cache_bytes_) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the model is larger than the ", ByteSize(cache_bytes_),
                   " that this server has for models; use a shorter path, or fewer features"));
}

}  // namespace grouppath::server
