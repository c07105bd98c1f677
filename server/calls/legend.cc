#include "server/calls/legend.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/fit/header.h"
#include "server/models/stored_form.h"

namespace grouppath::server {
namespace {

constexpr std::size_t kCachedLegends = 256;
constexpr std::size_t kBytesPerName = sizeof(std::string) + sizeof(double);

template <typename Names>
Legends::Pointer MakeLegend(const Names& features, const Names& responses,
                            std::vector<double> scales, std::unique_ptr<Charge> charge) {
  auto legend = std::make_shared<Legend>();
  legend->feature_names.assign(features.begin(), features.end());
  legend->response_names.assign(responses.begin(), responses.end());
  legend->feature_scales = std::move(scales);
  for (const Names* names : {&features, &responses}) {
    for (const std::string& name : *names) legend->bytes += kBytesPerName + name.size();
  }
  charge->ShrinkTo(legend->bytes);
  return WithCharge<Legend>(std::move(legend), std::move(charge));
}

}  // namespace

std::string Legend::FeatureName(int feature) const {
  return feature_names.empty() ? absl::StrCat("x", feature + 1) : feature_names.at(feature);
}

std::string Legend::ResponseName(int response) const {
  return response_names.empty() ? absl::StrCat("y", response + 1) : response_names.at(response);
}

double Legend::Scale(int feature) const {
  return feature_scales.empty() ? 1 : feature_scales.at(feature);
}

Legends::Legends(Core& core)
    : core_(core), cache_(core.memory, kCachedLegends, core.capacity.legend_cache_bytes) {}

absl::StatusOr<Legends::Pointer> Legends::Of(const std::string& tenant, const v1::FitJob& job) {
  // A model's scales allow for its options, such as class weights, which those of its data cannot.
  const std::string key = job.id() + (job.has_model() ? "/model" : "");
  return cache_.Get(tenant, key, [&]() -> absl::StatusOr<Pointer> {
    auto charge = std::make_unique<Charge>(core_.memory, tenant, Use::kModels);
    if (job.has_model()) {
      ASSIGN_OR_RETURN(const std::int64_t bytes, HeaderBytes(*core_.database, job.model()));
      RETURN_IF_ERROR(charge->Resize("the list of names", bytes));
      ASSIGN_OR_RETURN(const v1::Model model, ReadHeader(*core_.database, job.id()));
      return MakeLegend(model.feature_names(), model.response_names(),
                        {model.feature_scales().begin(), model.feature_scales().end()},
                        std::move(charge));
    }
    const absl::StatusOr<Datasets::Pointer> loaded = core_.datasets.Load(tenant, job.dataset_id());
    if (absl::IsNotFound(loaded.status())) return std::make_shared<const Legend>();
    RETURN_IF_ERROR(loaded.status());
    const model::LoadedDataset& data = **loaded;
    std::int64_t bytes = 0;
    for (const std::string& name : data.feature_names) bytes += kBytesPerName + name.size();
    RETURN_IF_ERROR(charge->Resize("the list of names", bytes));
    return MakeLegend(data.feature_names, data.response_names,
                      model::FeatureScales(data, job.family()), std::move(charge));
  });
}

}  // namespace grouppath::server
