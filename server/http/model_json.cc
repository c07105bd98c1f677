#include "server/http/model_json.h"

#include <optional>
#include <utility>

#include "server/http/json.h"
#include "server/runtime/status_macros.h"

namespace grouppath::server::http {
namespace {

// Joins the parts of ReadModel, which are the header's and then the points'.
class ModelWriter {
 public:
  explicit ModelWriter(const Output& output) : output_(output) {}

  absl::Status Add(const v1::Model& part) {
    if (part.points().empty()) header_.MergeFrom(part);
    for (const v1::PathPoint& piece : part.points()) {
      if (!point_) {
        RETURN_IF_ERROR(WriteHeader());
        point_.emplace();
      } else if (piece.index() != point_->index()) {
        RETURN_IF_ERROR(WritePoint(","));
      }
      point_->MergeFrom(piece);
    }
    return absl::OkStatus();
  }

  // A model has at least one point.
  absl::Status Finish() { return WritePoint(after_points_ + "\n"); }

 private:
  absl::Status WriteHeader() {
    // No name can hold this, since its quotes would be escaped.
    constexpr std::string_view kPoints = R"("points":[)";
    ASSIGN_OR_RETURN(const std::string json, ToJson(std::exchange(header_, {})));
    const std::size_t inside = json.find(kPoints) + kPoints.size();
    after_points_ = json.substr(inside);
    return output_.write({json.data(), inside});
  }

  absl::Status WritePoint(const std::string& suffix) {
    ASSIGN_OR_RETURN(std::string json, ToJson(*point_));
    point_->Clear();
    return output_.write(json += suffix);
  }

  const Output& output_;
  v1::Model header_;
  std::optional<v1::PathPoint> point_;
  std::string after_points_;
};

}  // namespace

absl::StatusOr<v1::Model> ReadHeader(Models& models, const std::string& tenant,
                                     const std::string& model) {
  v1::ReadModelRequest request;
  request.set_model(model);
  request.set_omit_coefficients(true);
  v1::Model header;
  bool whole = false;
  const absl::Status status = models.Read(tenant, request, [&](const v1::ReadModelResponse& next) {
    whole = !next.part().points().empty();
    if (whole) return absl::CancelledError();
    header.MergeFrom(next.part());
    return absl::OkStatus();
  });
  if (!whole) RETURN_IF_ERROR(status);
  return header;
}

absl::Status WriteModel(Models& models, const std::string& tenant,
                        const v1::ReadModelRequest& request, const Output& output) {
  ModelWriter writer(output);
  RETURN_IF_ERROR(models.Read(
      tenant, request, [&](const v1::ReadModelResponse& next) { return writer.Add(next.part()); }));
  return writer.Finish();
}

}  // namespace grouppath::server::http
