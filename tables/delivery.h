// How the features of a .npy or a .bed file reach the service.

#ifndef TABLES_DELIVERY_H_
#define TABLES_DELIVERY_H_

#include <cstdint>
#include <functional>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "grouppath/v1/data.pb.h"

namespace grouppath::tables {

enum class Delivery : std::uint8_t {
  // In the message, as those of any other file are.
  kWhole,
  // The message has the shape, and MatrixParts read the values from the file as they are sent.
  kStreamed,
  // The message names the file. Any other kind of file is refused.
  kInPlace,
};

// Gives its argument the parts that complete a matrix, until that returns false. The argument may
// move from a part. It can be run any number of times.
using MatrixParts = std::function<absl::Status(absl::FunctionRef<bool(v1::Matrix&)>)>;

}  // namespace grouppath::tables

#endif  // TABLES_DELIVERY_H_
