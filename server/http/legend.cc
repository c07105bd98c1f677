#include "server/http/legend.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <variant>

#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "server/http/model_json.h"

namespace grouppath::server::http {
namespace {

constexpr std::size_t kCachedLegends = 256;
constexpr std::int64_t kCachedLegendBytes = 64 << 20;
constexpr std::size_t kBytesPerName = sizeof(std::string) + sizeof(double);

// Visits each place of `x` that has an entry, once.
void VisitEntries(const solver::Matrix& x,
                  absl::FunctionRef<void(int row, int column, double value)> visit) {
  const auto* const dense = std::get_if<solver::DenseMatrix>(&x);
  const auto* const sparse = std::get_if<solver::SparseMatrix>(&x);
  const bool by_row = (dense != nullptr ? dense->layout : sparse->layout) == solver::Layout::kByRow;
  const int lines = by_row ? solver::Rows(x) : solver::Columns(x);
  const int length = by_row ? solver::Columns(x) : solver::Rows(x);
  std::vector<double> sums(sparse != nullptr ? length : 0);
  for (std::int64_t line = 0; line < lines; ++line) {
    const auto at = [&](int place, double value) {
      if (value != 0) visit(by_row ? line : place, by_row ? place : line, value);
    };
    if (dense != nullptr) {
      for (int place = 0; place < length; ++place)
        at(place, dense->values[(line * length) + place]);
      continue;
    }
    const std::int64_t first = sparse->starts[line];
    const std::int64_t end = sparse->starts[line + 1];
    for (std::int64_t k = first; k < end; ++k) sums[sparse->indices[k]] += sparse->values[k];
    for (std::int64_t k = first; k < end; ++k) {
      at(sparse->indices[k], std::exchange(sums[sparse->indices[k]], 0));
    }
  }
}

// The scales that the fit's model will have. A long double holds the square of any double.
std::vector<double> StandardDeviations(const solver::Dataset& data, v1::Family family) {
  std::vector<double> weights(data.y.rows);
  long double total = 0;
  for (int row = 0; row < data.y.rows; ++row) {
    double count = family == v1::FAMILY_MULTINOMIAL ? 0 : 1;
    for (int m = 0; family == v1::FAMILY_MULTINOMIAL && m < data.y.columns; ++m) {
      count += data.y(row, m);
    }
    total += weights[row] = count * (data.weights.empty() ? 1 : data.weights[row]);
  }

  struct Sums {
    long double mean = 0;
    long double squares = 0;
    long double visited_weight = 0;
  };
  std::vector<Sums> columns(solver::Columns(data.x));
  VisitEntries(data.x, [&](int row, int column, double value) {
    columns[column].mean += weights[row] / total * value;
  });
  VisitEntries(data.x, [&](int row, int column, double value) {
    Sums& sums = columns[column];
    sums.squares += weights[row] * (value - sums.mean) * (value - sums.mean);
    sums.visited_weight += weights[row];
  });
  std::vector<double> deviations;
  deviations.reserve(columns.size());
  for (const Sums& sums : columns) {
    const long double zeros = std::max(0.0L, total - sums.visited_weight) * sums.mean * sums.mean;
    deviations.push_back(std::sqrt((sums.squares + zeros) / total));
  }
  return deviations;
}

template <typename Names>
Legends::Pointer MakeLegend(const Names& features, const Names& responses,
                            std::vector<double> scales) {
  auto legend = std::make_shared<Legend>();
  legend->feature_names.assign(features.begin(), features.end());
  legend->response_names.assign(responses.begin(), responses.end());
  legend->feature_scales = std::move(scales);
  for (const Names* names : {&features, &responses}) {
    for (const std::string& name : *names) legend->bytes += kBytesPerName + name.size();
  }
  return legend;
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

Legends::Legends(Core& core) : core_(core), cache_(kCachedLegends, kCachedLegendBytes) {}

absl::StatusOr<Legends::Pointer> Legends::Of(const std::string& tenant, const v1::FitJob& job) {
  return cache_.Get(job.id(), [&]() -> absl::StatusOr<Pointer> {
    if (job.has_model()) {
      ASSIGN_OR_RETURN(const v1::Model model, ReadHeader(core_.models, tenant, job.id()));
      return MakeLegend(model.feature_names(), model.response_names(),
                        {model.feature_scales().begin(), model.feature_scales().end()});
    }
    const absl::StatusOr<Datasets::Pointer> loaded = core_.datasets.Load(tenant, job.dataset_id());
    if (absl::IsNotFound(loaded.status())) return std::make_shared<const Legend>();
    RETURN_IF_ERROR(loaded.status());
    const model::LoadedDataset& data = **loaded;
    return MakeLegend(data.feature_names, data.response_names,
                      StandardDeviations(data.view, job.family()));
  });
}

}  // namespace grouppath::server::http
