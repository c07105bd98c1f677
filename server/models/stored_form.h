// A model as the store holds it: a summary, and parts that each fit in a reply.

#ifndef SERVER_MODELS_STORED_FORM_H_
#define SERVER_MODELS_STORED_FORM_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "server/runtime/memory.h"
#include "server/store/models.h"
#include "server/store/parts.h"

namespace grouppath::server {

std::vector<Part> EncodePoint(const solver::PathPoint& point);

// Only the outlines of `path` are read, and it is not empty.
absl::StatusOr<ModelDraft> MakeDraft(const v1::Model& header,
                                     std::span<const solver::PathPoint> path);

// As ReadParts, for points that are to be sent. It leaves `charge` with the memory for both.
absl::StatusOr<std::vector<Part>> ReadPointsToSend(Database& database, const std::string& id,
                                                   int first, bool first_pieces_only,
                                                   Charge& charge);
// What it takes to send one of `pieces`, which is parsed and then encoded again.
std::int64_t BytesToSend(std::span<const Part> pieces);

// About the most memory that reading a model's header takes, with an index of its names.
absl::StatusOr<std::int64_t> HeaderBytes(Database& database, const v1::ModelSummary& model);

// Everything in a stored model but its points. Its name is the one that it was stored with.
absl::StatusOr<v1::Model> ReadHeader(Database& database, const std::string& id);

// The stored points of a fit or model, whole or as outlines.
absl::StatusOr<std::vector<solver::PathPoint>> ReadPath(Database& database, const std::string& id,
                                                        bool outlines);

// One of them, whole.
absl::StatusOr<solver::PathPoint> ReadPoint(Database& database, const std::string& id, int index);

}  // namespace grouppath::server

#endif  // SERVER_MODELS_STORED_FORM_H_
