#include "server/models/stored_form.h"

#include <algorithm>
#include <utility>

#include "model/common/limits.h"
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

absl::StatusOr<std::vector<Part>> ReadPointsToSend(Database& database, const std::string& id,
                                                   int first, bool first_pieces_only,
                                                   Charge& charge) {
  ASSIGN_OR_RETURN(const ReadingBytes stored,
                   MeasureParts(database, id, kPointParts, first, kItemsInRead));
  const std::int64_t most_to_send = 2 * std::min<std::int64_t>(stored.batch, kPartBytes);
  const std::int64_t batch =
      first_pieces_only ? std::min(stored.batch, most_to_send) : stored.batch;
  // For a moment, the database's driver holds a copy of the batch.
  RETURN_IF_ERROR(charge.Resize("a part of the path", batch + std::max(batch, most_to_send)));
  ASSIGN_OR_RETURN(std::vector<Part> pieces,
                   ReadParts(database, id, kPointParts, first, first_pieces_only));
  std::int64_t bytes = most_to_send;
  for (const Part& piece : pieces) bytes += std::ssize(piece.bytes);
  charge.ShrinkTo(bytes);
  return pieces;
}

std::int64_t BytesToSend(std::span<const Part> pieces) {
  std::int64_t largest = 0;
  for (const Part& piece : pieces) largest = std::max(largest, std::ssize(piece.bytes));
  return 2 * largest;
}

absl::StatusOr<std::int64_t> HeaderBytes(Database& database, const v1::ModelSummary& model) {
  // A text, a pointer to it and an entry of the index, beside its letters.
  constexpr std::int64_t kBytesPerFeature = 112;
  ASSIGN_OR_RETURN(const ReadingBytes stored, MeasureParts(database, model.id(), kHeaderParts));
  return stored.all + (2 * stored.batch) + (kBytesPerFeature * model.features());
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

absl::StatusOr<solver::PathPoint> ReadPoint(Database& database, const std::string& id, int index) {
  ASSIGN_OR_RETURN(const std::vector<Part> parts, ReadParts(database, id, kPointParts, index));
  std::vector<solver::PathPoint> points;
  v1::PathPoint piece;
  for (const Part& part : parts) {
    if (part.number != index) break;
    if (!piece.ParseFromString(part.bytes)) return Damaged(id);
    model::AppendPiece(piece, points);
  }
  if (points.size() != 1) return Damaged(id);
  points.front().index = index;
  return std::move(points.front());
}

}  // namespace grouppath::server
