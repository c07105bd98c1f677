// The model at one λ, as an ONNX graph. docs/onnx.md describes its inputs and outputs.

#ifndef MODEL_ONNX_H_
#define MODEL_ONNX_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/model.pb.h"
#include "model/position.h"

namespace grouppath::model {

// The type of the graph's inputs, outputs and arithmetic.
enum class Precision : std::uint8_t { kDouble, kFloat };

// The bytes of an .onnx file. `header` is that of a valid model, and `position` is on its path.
absl::StatusOr<std::string> ToOnnx(const v1::Model& header, const Position& position,
                                   Precision precision);

}  // namespace grouppath::model

#endif  // MODEL_ONNX_H_
