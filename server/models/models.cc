#include "server/models/models.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/message_parts.h"
#include "model/points.h"
#include "model/validate.h"
#include "server/models/stored_form.h"
#include "server/runtime/refusal.h"
#include "server/store/models.h"
#include "server/store/parts.h"

namespace grouppath::server {
namespace {

constexpr std::size_t kCachedModels = 256;
// What is sent from memory is first a message, then parts, and then a reply.
constexpr int kCopiesToSend = 3;
// A header is mostly short names, each of which takes several times its stored size once parsed.
constexpr int kHeaderFactor = 8;

// Sends `pieces` of points, about kPartBytes to a reply.
absl::Status SendPoints(const std::string& id, const std::vector<Part>& pieces,
                        bool omit_coefficients, Sink<v1::ReadModelResponse> send) {
  v1::ReadModelResponse response;
  std::size_t bytes = 0;
  for (const Part& piece : pieces) {
    v1::PathPoint& point = *response.mutable_part()->add_points();
    if (!point.ParseFromString(piece.bytes)) return Damaged(id);
    if (omit_coefficients) model::OmitCoefficients(point);
    bytes += piece.bytes.size();
    if (bytes < kPartBytes && &piece != &pieces.back()) continue;
    RETURN_IF_ERROR(send(response));
    response.Clear();
    bytes = 0;
  }
  return absl::OkStatus();
}

// Sends a part of a header, with the name and the time that the summary has.
absl::Status SendHeader(const v1::ModelSummary& summary, const Part& part,
                        Sink<v1::ReadModelResponse> send) {
  v1::ReadModelResponse response;
  v1::Model& model = *response.mutable_part();
  if (!model.ParseFromString(part.bytes)) return Damaged(summary.id());
  model.clear_name();
  if (part.number == 0) {
    model.set_name(summary.name());
    *model.mutable_create_time() = summary.create_time();
  }
  return send(response);
}

// Clients read a model's outline before they predict from it, so that must outlast an outage too.
absl::Status SendFromMemory(const RecentModels::Known& known, bool omit_coefficients,
                            Sink<v1::ReadModelResponse> send) {
  ASSIGN_OR_RETURN(std::vector<std::string> header, model::SplitHeader(known.model->Header()));
  for (int number = 0; std::string& bytes : header) {
    RETURN_IF_ERROR(
        SendHeader(known.summary, {.number = number++, .bytes = std::move(bytes)}, send));
  }
  for (const solver::PathPoint& point : known.model->Path()) {
    std::vector<Part> pieces = EncodePoint(point);
    if (omit_coefficients) pieces.resize(1);
    RETURN_IF_ERROR(SendPoints(known.summary.id(), pieces, omit_coefficients, send));
  }
  return absl::OkStatus();
}

}  // namespace

std::int64_t LargestPointBytes(const model::LoadedModel& model) {
  std::int64_t largest = 0;
  for (const solver::PathPoint& point : model.Path())
    largest = std::max(largest, model::BytesOf(point));
  return largest;
}

Models::Models(Database& database, const SizeLimits& limits, Memory& memory,
               std::int64_t cache_bytes, absl::Duration outage)
    : database_(database),
      limits_(limits),
      memory_(memory),
      cache_bytes_(cache_bytes),
      cache_(memory, kCachedModels, cache_bytes),
      recent_(outage) {}

absl::StatusOr<v1::ModelSummary> Models::Get(const std::string& tenant,
                                             const v1::GetModelRequest& request) {
  ASSIGN_OR_RETURN(RecentModels::Known found, Find(tenant, request.model()));
  return std::move(found.summary);
}

absl::Status Models::Delete(const std::string& tenant, const v1::DeleteModelRequest& request) {
  ASSIGN_OR_RETURN(const std::string id, DeleteModel(database_, tenant, request.model()));
  cache_.Erase(id);
  recent_.ForgetModel(id);
  return absl::OkStatus();
}

absl::Status Models::Read(const std::string& tenant, const v1::ReadModelRequest& request,
                          Sink<v1::ReadModelResponse> send) {
  const bool omit = request.omit_coefficients();
  ASSIGN_OR_RETURN(const RecentModels::Known found, Find(tenant, request.model()));
  Charge charge(memory_, tenant, Use::kReplies);
  if (found.model != nullptr) {
    RETURN_IF_ERROR(charge.Resize(
        "the reply",
        kCopiesToSend * (found.model->Header().SpaceUsedLong() + LargestPointBytes(*found.model))));
    return SendFromMemory(found, omit, send);
  }

  const v1::ModelSummary& summary = found.summary;
  const std::string& id = summary.id();
  ASSIGN_OR_RETURN(const ReadingBytes header, MeasureParts(database_, id, kHeaderParts));
  RETURN_IF_ERROR(charge.Resize("the reply", kHeaderFactor * header.batch));
  RETURN_IF_ERROR(VisitParts(database_, id, kHeaderParts,
                             [&](const Part& part) { return SendHeader(summary, part, send); }));
  // A delete takes the header first, in batches, so only the row shows that all of it was there.
  RETURN_IF_ERROR(GetModel(database_, tenant, id).status());
  for (int next = 0; next < summary.points();) {
    ASSIGN_OR_RETURN(const std::vector<Part> parts,
                     ReadPointsToSend(database_, id, next, omit, charge));
    if (parts.empty()) return absl::NotFoundError("the model was deleted while it was being read");
    next = parts.back().number + 1;
    RETURN_IF_ERROR(SendPoints(id, parts, omit, send));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::ModelSummary> Models::Import(const std::string& tenant,
                                                Source<v1::ImportModelRequest> read) {
  ++imports_;
  const absl::Cleanup ended = [this] { --imports_; };
  Charge charge(memory_, tenant, Use::kModels);
  std::string name;
  std::string request_id;
  v1::Model header;
  std::vector<solver::PathPoint> path;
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
    // Once as it is, and once encoded for the store.
    RETURN_IF_ERROR(charge.Resize("the model", 2 * bytes));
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

absl::StatusOr<RecentModels::Known> Models::Find(const std::string& tenant,
                                                 const std::string& model) {
  std::optional<RecentModels::Known> known = recent_.Find(tenant, model);
  // A store that has frozen would keep the caller waiting.
  if (known && known->overdue) return *std::move(known);
  absl::StatusOr<v1::ModelSummary> summary = GetModel(database_, tenant, model);
  if (known && absl::IsUnavailable(summary.status())) return *std::move(known);
  RETURN_IF_ERROR(summary.status());
  return RecentModels::Known{.summary = *std::move(summary)};
}

absl::StatusOr<Models::Pointer> Models::Load(const std::string& tenant, const std::string& model,
                                             absl::StatusCode if_full) {
  if (const auto known = recent_.Find(tenant, model))
    return LoadWhole(tenant, known->summary, if_full);
  const RecentModels::Question question = recent_.Ask();
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, GetModel(database_, tenant, model));
  ASSIGN_OR_RETURN(Pointer loaded, LoadWhole(tenant, summary, if_full));
  recent_.Remember(question, tenant, summary, loaded);
  return loaded;
}

absl::StatusOr<Models::Pointer> Models::LoadWhole(const std::string& tenant,
                                                  const v1::ModelSummary& summary,
                                                  absl::StatusCode if_full) {
  const std::string& id = summary.id();
  return cache_.Get(tenant, id, [&]() -> absl::StatusOr<Pointer> {
    auto charge = std::make_unique<Charge>(memory_, tenant, Use::kModels);
    ASSIGN_OR_RETURN(const std::int64_t header_bytes, HeaderBytes(database_, summary));
    ASSIGN_OR_RETURN(const ReadingBytes points, MeasureParts(database_, id, kPointParts));
    // A feature's number takes more room in memory than in the store.
    RETURN_IF_ERROR(WithCodeIfTemporary(
        charge->Resize("the model", header_bytes + (points.all * 5 / 4) + (2 * points.batch)),
        if_full));
    ASSIGN_OR_RETURN(v1::Model header, ReadHeader(database_, id));
    ASSIGN_OR_RETURN(std::vector<solver::PathPoint> path,
                     ReadPath(database_, id, /*outlines=*/false));
    // Parts are missing if it was deleted meanwhile.
    RETURN_IF_ERROR(GetModel(database_, tenant, id).status());
    if (std::cmp_not_equal(path.size(), summary.points()) ||
        header.feature_names_size() != summary.features()) {
      return Damaged(id);
    }
    auto loaded = std::make_shared<const model::LoadedModel>(std::move(header), std::move(path));
    charge->ShrinkTo(loaded->Bytes());
    return WithCharge(std::move(loaded), std::move(charge));
  });
}

absl::Status Models::CheckSize(std::int64_t bytes) const {
  if (bytes <= cache_bytes_) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the model is larger than the ", ByteSize(cache_bytes_),
                   " that this server has for models; use a shorter path, or fewer features"));
}

}  // namespace grouppath::server
