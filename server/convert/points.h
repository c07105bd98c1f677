// Converts path points between the solver's form and the pieces that are stored and streamed.

#ifndef GROUPPATH_SERVER_CONVERT_POINTS_H_
#define GROUPPATH_SERVER_CONVERT_POINTS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "server/store/parts.h"

namespace grouppath::server {

// `PathPoint` messages of about kPartBytes at most, which merge into the whole point. The first has
// all the small fields; each has whole features, so that its support and coefficients agree.
std::vector<Part> EncodePoint(const solver::PathPoint& point);

// Adds a piece to the end of `path`: as a new point if it has an intercept, else as more of the
// last.
void AppendPiece(const v1::PathPoint& piece, std::vector<solver::PathPoint>& path);

// The stored points of a fit or model, whole or as outlines.
absl::StatusOr<std::vector<solver::PathPoint>> ReadPath(Database& database, const std::string& id,
                                                        bool outlines);

// A point's numbers without its arrays.
solver::PathPoint Outline(const solver::PathPoint& point);

void OmitCoefficients(v1::PathPoint& point);

// For the null model, which has coefficients and nothing else.
void SetCoefficients(const solver::Coefficients& coefficients, v1::PathPoint& point);
solver::Coefficients GetCoefficients(const v1::PathPoint& point);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_CONVERT_POINTS_H_
