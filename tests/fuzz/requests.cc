// Any request must be served or refused as the caller's mistake, without a crash.
//
// An input is the initial of a request's message, then that message.

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <memory>
#include <string>
#include <utility>

#include "google/protobuf/stubs/logging.h"
#include "google/protobuf/text_format.h"
#include "model/fit/fit.h"
#include "server/calls/predict.h"
#include "server/core.h"

namespace grouppath::server {
namespace {

constexpr char kTenant[] = "default";

constexpr char kModel[] = R"pb(
  name: "m"
  part {
    format_version: 1
    family: FAMILY_MULTINOMIAL
    feature_names: [ "a", "b" ]
    feature_scales: [ 1, 1 ]
    response_names: [ "p", "q" ]
    lambda_max: 1
    null_model { intercept: [ 0, 0 ] }
    points {
      lambda: 1
      intercept: [ 0, 0 ]
    }
    points {
      index: 1
      lambda: 0.1
      intercept: [ 1, -1 ]
      support: 1
      coefficients: [ 2, -2 ]
    }
  }
)pb";

template <typename T>
bool Served(const absl::StatusOr<T>& result) {
  const absl::Status& status = result.status();
  if (absl::IsInternal(status) || absl::IsUnknown(status) || absl::IsDataLoss(status) ||
      absl::IsUnavailable(status)) {
    std::cerr << status << '\n';
    std::abort();
  }
  return status.ok();
}

class Service {
 public:
  Service() {
    if (mkdtemp(folder_.data()) == nullptr) std::abort();
    core_ = Core::Open({.store = folder_ + "/store.db", .embedded = true}).value();
    v1::ImportModelRequest request;
    if (!google::protobuf::TextFormat::ParseFromString(kModel, &request) || !Import(request).ok()) {
      std::abort();
    }
  }
  ~Service() {
    core_.reset();
    std::filesystem::remove_all(folder_);
  }

  template <typename Request>
  void Parse(const uint8_t* data, int size) {
    if (Request request; request.ParseFromArray(data, size)) Call(request);
  }

 private:
  absl::StatusOr<v1::ModelSummary> Import(const v1::ImportModelRequest& request) {
    bool first = true;
    return core_->models.Import(kTenant, [&](v1::ImportModelRequest& next) -> absl::StatusOr<bool> {
      next = request;
      return std::exchange(first, false);
    });
  }

  // Everything that comes before the queue.
  void Call(v1::FitRequest& request) {
    const auto data = core_->datasets.Build(kTenant, request.data());
    if (Served(data))
      Served(model::Fit::Plan(*data, request.options(), core_->options.limits.sizes));
  }

  void Call(v1::PredictRequest& request) { Served(Predict(*core_, kTenant, request)); }

  void Call(v1::AssessModelRequest& request) { Served(AssessModel(*core_, kTenant, request)); }

  // A model that was accepted must be safe to use.
  void Call(v1::ImportModelRequest& request) {
    request.set_name("imported");
    const auto model = Import(request);
    if (!Served(model)) return;
    v1::PredictRequest predict;
    predict.set_model(model->id());
    predict.mutable_x()->set_rows(1);
    predict.mutable_x()->set_columns(model->features());
    predict.mutable_x()->mutable_values()->Resize(model->features(), 1);
    Call(predict);
    predict.mutable_at()->set_lambda((model->first_lambda() + model->last_lambda()) / 2);
    predict.mutable_at()->set_gamma(0.5);
    Call(predict);
    v1::DeleteModelRequest remove;
    remove.set_model(model->id());
    core_->models.Delete(kTenant, remove).IgnoreError();
  }

  std::string folder_ = std::filesystem::temp_directory_path() / "grouppath-fuzz-XXXXXX";
  std::unique_ptr<Core> core_;
};

}  // namespace
}  // namespace grouppath::server

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  namespace v1 = grouppath::v1;
  static const google::protobuf::LogSilencer quiet;
  static grouppath::server::Service service;
  if (size == 0) return 0;
  const int rest = static_cast<int>(size) - 1;
  if (data[0] == 'F') service.Parse<v1::FitRequest>(data + 1, rest);
  if (data[0] == 'P') service.Parse<v1::PredictRequest>(data + 1, rest);
  if (data[0] == 'A') service.Parse<v1::AssessModelRequest>(data + 1, rest);
  if (data[0] == 'I') service.Parse<v1::ImportModelRequest>(data + 1, rest);
  return 0;
}
