#include "client/python/engine/engine.h"

#include <unistd.h>

#include <atomic>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>

#include "model/common/limits.h"
#include "model/common/status_macros.h"
#include "model/fit/in_process.h"
#include "model/onnx.h"
#include "model/points.h"

namespace grouppath::engine {
namespace {

template <typename Message>
absl::StatusOr<Message> Decode(absl::string_view bytes) {
  Message message;
  if (bytes.size() <= std::numeric_limits<int>::max() &&
      message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    return message;
  }
  return absl::InvalidArgumentError("the engine cannot decode a " + message.GetTypeName());
}

absl::Status Encode(const google::protobuf::Message& message, std::vector<std::string>& encoded) {
  if (message.ByteSizeLong() > std::numeric_limits<int>::max())
    return absl::ResourceExhaustedError("a " + message.GetTypeName() + " takes over 2 GiB");
  encoded.push_back(message.SerializeAsString());
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const model::LoadedDataset>> View(const FitCall& call) {
  // The process is its user's, so only a failed allocation limits it.
  MemoryBudget memory(kOneUserLimits.max_upload_bytes);
  model::DatasetBuilder builder(kOneUserLimits, memory);
  for (const absl::string_view bytes : call.parts) {
    ASSIGN_OR_RETURN(const v1::Data part, Decode<v1::Data>(bytes));
    RETURN_IF_ERROR(builder.Add(part));
  }
  builder.BorrowX({.entries = call.entries, .starts = call.starts, .indices = call.indices});
  return builder.Finish();
}

// The solver shares its loops through TBB. A child of fork has the state of TBB's threads without
// the threads, and so may find a lock that nobody will release. Only the first process to use them
// may go on doing so.
bool MayShareLoops() {
  static std::atomic<pid_t> owner = 0;
  pid_t first = 0;
  return owner.compare_exchange_strong(first, getpid()) || first == getpid();
}

// The other half is left to the caller and to its neighbours.
std::int64_t HalfOfMemory() {
  static const std::int64_t half =
      std::int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE) / 2;
  return half;
}

}  // namespace

absl::StatusOr<std::vector<std::string>> Fit(const FitCall& call, const std::stop_token& stop) {
  ASSIGN_OR_RETURN(auto data, View(call));
  ASSIGN_OR_RETURN(auto options, Decode<v1::FitOptions>(call.options));
  ASSIGN_OR_RETURN(const auto point, Decode<v1::PathPoint>(call.warm_start));
  ASSIGN_OR_RETURN(const model::Fit fit,
                   model::Fit::Plan(std::move(data), std::move(options), kOneUserLimits));
  const solver::Coefficients start = model::GetCoefficients(point);
  const model::InProcessOptions how = {.threads = call.threads,
                                       .share_loops = call.threads > 1 && MayShareLoops(),
                                       .memory_bytes = HalfOfMemory(),
                                       .warm_start = call.warm_start.empty() ? nullptr : &start,
                                       .stop = stop};
  ASSIGN_OR_RETURN(model::FittedModel fitted, model::FitInProcess(fit, how));

  std::vector<std::string> encoded;
  RETURN_IF_ERROR(Encode(fitted.header, encoded));
  for (solver::PathPoint& solved : fitted.path)
    RETURN_IF_ERROR(Encode(model::ToMessage(std::exchange(solved, {})), encoded));
  return encoded;
}

absl::StatusOr<std::string> Onnx(absl::string_view model, absl::string_view at, bool as_floats) {
  ASSIGN_OR_RETURN(const auto whole, Decode<v1::Model>(model));
  ASSIGN_OR_RETURN(const auto asked, Decode<v1::PathPosition>(at));
  ASSIGN_OR_RETURN(const model::Position position, model::PositionOn(whole, asked));
  return model::ToOnnx(whole, position,
                       as_floats ? model::Precision::kFloat : model::Precision::kDouble);
}

}  // namespace grouppath::engine
