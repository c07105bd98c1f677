// Converts path points between the solver's form and the API's.

#ifndef MODEL_POINTS_H_
#define MODEL_POINTS_H_

#include <vector>

#include "absl/status/status.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::model {

v1::PathPoint ToMessage(const solver::PathPoint& point);
solver::PathPoint FromMessage(const v1::PathPoint& message);

// Adds a piece to the end of `path`: as a new point if it has an intercept, else as more of the
// last.
void AppendPiece(const v1::PathPoint& piece, std::vector<solver::PathPoint>& path);

// The same for all the points in a `part` of a model that comes from outside.
absl::Status AppendPoints(const v1::Model& part, std::vector<solver::PathPoint>& path);

// A point's numbers without its arrays.
solver::PathPoint Outline(const solver::PathPoint& point);

void OmitCoefficients(v1::PathPoint& point);

// For the null model, which has coefficients and nothing else.
void SetCoefficients(const solver::Coefficients& coefficients, v1::PathPoint& point);
solver::Coefficients GetCoefficients(const v1::PathPoint& point);

}  // namespace grouppath::model

#endif  // MODEL_POINTS_H_
