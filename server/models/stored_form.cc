#include "server/models/stored_form.h"

#include <utility>

#include "model/common/status_macros.h"
#include "model/fit/header.h"
#include "model/message_parts.h"
#include "model/points.h"

namespace grouppath::server {

std::vector<Part> EncodePoint(const solver::PathPoint& point) {
  std::vector<Part> parts;
  model::SendInPieces(model::ToMessage(point), [&](const v1::PathPoint& piece) {
    parts.emplace_back(point.index, parts.size(), piece.SerializeAsString());
    return true;
  });
  return parts;
}

absl::StatusOr<ModelDraft> MakeDraft(const v1::Model& header,
                                     std::span<const solver::PathPoint> path) {
  ModelDraft draft{.summary = model::Summarize(header, path)};
  ASSIGN_OR_RETURN(std::vector<std::string> parts, model::SplitHeader(header));
  for (std::string& bytes : parts)
    draft.header.emplace_back(draft.header.size(), 0, std::move(bytes));
  return draft;
}

absl::StatusOr<v1::Model> ReadHeader(Database& database, const std::string& id) {
  v1::Model header;
  RETURN_IF_ERROR(VisitParts(database, id, kHeaderParts, [&](const Part& part) {
    return header.MergeFromString(part.bytes) ? absl::OkStatus() : Damaged(id);
  }));
  return header;
}

absl::StatusOr<std::vector<solver::PathPoint>> ReadPath(Database& database, const std::string& id,
                                                        bool outlines) {
  std::vector<solver::PathPoint> path;
  v1::PathPoint piece;
  RETURN_IF_ERROR(VisitParts(database, id, kPointParts, [&](const Part& part) {
    if (outlines && part.piece > 0) return absl::OkStatus();
    if (!piece.ParseFromString(part.bytes)) return Damaged(id);
    model::AppendPiece(piece, path);
    if (outlines) path.back() = model::Outline(path.back());
    return absl::OkStatus();
  }));
  return path;
}

}  // namespace grouppath::server
