#include "server/http/model_json.h"

#include <optional>
#include <utility>

#include "model/common/status_macros.h"
#include "server/http/json.h"

namespace grouppath::server::http {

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
  model::ModelJsonWriter writer(output.write);
  v1::Model header;
  std::optional<v1::PathPoint> point;
  RETURN_IF_ERROR(models.Read(tenant, request, [&](const v1::ReadModelResponse& next) {
    if (next.part().points().empty()) header.MergeFrom(next.part());
    for (const v1::PathPoint& piece : next.part().points()) {
      if (!point || piece.index() != point->index()) {
        RETURN_IF_ERROR(point ? writer.AddPoint(*point)
                              : writer.AddHeader(std::exchange(header, {})));
        point.emplace();
      }
      point->MergeFrom(piece);
    }
    return absl::OkStatus();
  }));
  RETURN_IF_ERROR(writer.AddPoint(*point));
  return writer.Finish();
}

}  // namespace grouppath::server::http
