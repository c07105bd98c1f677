// A stored model as JSON, with no more than one of its points in memory.

#ifndef GROUPPATH_SERVER_HTTP_MODEL_JSON_H_
#define GROUPPATH_SERVER_HTTP_MODEL_JSON_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "server/http/exchange.h"
#include "server/models/models.h"

namespace grouppath::server::http {

// Everything in a model but its points.
absl::StatusOr<v1::Model> ReadHeader(Models& models, const std::string& tenant,
                                     const std::string& model);

// Writes the model file.
absl::Status WriteModel(Models& models, const std::string& tenant,
                        const v1::ReadModelRequest& request, const Output& output);

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_MODEL_JSON_H_
