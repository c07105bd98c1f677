// The model at a λ. tests/model/positions.json holds every language to the same answers.

#ifndef MODEL_POSITION_H_
#define MODEL_POSITION_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"

namespace grouppath::model {

// A model at one place on its path.
struct Position {
  // With every field filled in.
  v1::PathPosition at;
  solver::Coefficients coefficients;
};

// Resolves the defaults and rules of `at`, and interpolates. The parts are those of a valid model.
absl::StatusOr<Position> PositionOn(const v1::Model& header,
                                    std::span<const solver::PathPoint> path,
                                    const v1::PathPosition& at);

// The same for a whole model, whose points are checked first.
absl::StatusOr<Position> PositionOn(const v1::Model& model, const v1::PathPosition& at);

// These two need the model's points, but not their coefficients.

// The λ that PositionOn would use when asked for `lambda`, if it would accept it.
std::optional<double> LambdaOnPath(const v1::Model& model, double lambda);

// The points that the model at such a λ is made of: one, two, or none for the null model.
std::vector<const v1::PathPoint*> PointsBehind(const v1::Model& model, double lambda);

// A feature's strength: the Euclidean norm of its coefficients, times its standard deviation.
double Strength(std::span<const double> coefficients, double scale);

}  // namespace grouppath::model

#endif  // MODEL_POSITION_H_
