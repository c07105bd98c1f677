#include "tests/server/kit/problems.h"

#include <algorithm>
#include <random>

#include "tests/server/kit/expect.h"

namespace grouppath::server {

v1::Data Regression(int rows, int features, int responses, int seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  v1::Data data;
  v1::Matrix& x = *data.mutable_x();
  v1::Matrix& y = *data.mutable_y();
  x.set_rows(rows);
  x.set_columns(features);
  y.set_rows(rows);
  y.set_columns(responses);
  for (int row = 0; row < rows; ++row) {
    for (int feature = 0; feature < features; ++feature) x.add_values(normal(engine));
    for (int response = 0; response < responses; ++response) {
      const double signal = x.values((row * features) + (response % std::min(features, 3)));
      y.add_values((2 * signal) + normal(engine));
    }
  }
  return data;
}

v1::Data Classification(int rows, int features, int classes, int seed) {
  v1::Data data = Regression(rows, features, classes, seed);
  for (int row = 0; row < rows; ++row) {
    const auto first = data.y().values().begin() + (row * classes);
    data.add_labels(std::string(1, 'a' + (std::max_element(first, first + classes) - first)));
  }
  data.clear_y();
  return data;
}

v1::Matrix ByColumn(const v1::Matrix& dense) {
  v1::Matrix turned = dense;
  turned.set_layout(v1::LAYOUT_BY_COLUMN);
  for (int entry = 0; entry < dense.values_size(); ++entry) {
    turned.set_values(((entry % dense.columns()) * dense.rows()) + (entry / dense.columns()),
                      dense.values(entry));
  }
  return turned;
}

v1::Matrix Sparse(const v1::Matrix& dense) {
  const int length = dense.layout() == v1::LAYOUT_BY_COLUMN ? dense.rows() : dense.columns();
  v1::Matrix sparse = dense;
  sparse.clear_values();
  for (int entry = 0; entry < dense.values_size(); ++entry) {
    if (entry % length == 0) sparse.mutable_sparsity()->add_starts(sparse.values_size());
    if (dense.values(entry) == 0) continue;
    sparse.add_values(dense.values(entry));
    sparse.mutable_sparsity()->add_indices(entry % length);
  }
  sparse.mutable_sparsity()->add_starts(sparse.values_size());
  return sparse;
}

v1::Matrix Packed(v1::Matrix matrix) {
  const auto pack = [](auto* numbers, std::string* bytes) {
    if (numbers->empty()) return;
    bytes->assign(reinterpret_cast<const char*>(numbers->data()),
                  numbers->size() * sizeof(numbers->Get(0)));
    numbers->Clear();
  };
  pack(matrix.mutable_values(), matrix.mutable_packed_values());
  if (matrix.has_sparsity()) {
    v1::Sparsity& places = *matrix.mutable_sparsity();
    pack(places.mutable_starts(), places.mutable_packed_starts());
    pack(places.mutable_indices(), places.mutable_packed_indices());
  }
  return matrix;
}

v1::FitRequest FitOf(const v1::Data& data, const std::string& text) {
  v1::FitRequest request;
  *request.mutable_data() = data;
  return Proto(text, request);
}

v1::FitRequest EndlessFit(const std::string& text) {
  return Proto(text, FitOf(Classification(10'000, 6, 3),
                           "options { n_lambda: 20 early_stop: false threads: 1"
                           " cross_validation { folds: 10000 } }"));
}

void Transcript::Add(const v1::FitEvent& event) {
  if (event.has_point() || event.has_fold()) ++sequence;
  const bool numbered = !event.has_job() && !event.has_heartbeat();
  EXPECT_EQ(event.sequence(), numbered ? sequence : 0);
  if (event.has_job()) jobs.push_back(event.job());
  if (event.has_heartbeat()) ++heartbeats;
  if (event.has_fold()) {
    EXPECT_EQ(event.fold().solved_folds(), ++folds);
  }
  if (event.has_point()) {
    EXPECT_EQ(event.point().index(), sequence - 1);
    EXPECT_TRUE(points.empty() || event.point().lambda() < points.back().lambda());
    points.push_back(event.point());
  }
  if (event.has_point_rest()) {
    ++pieces;
    points.back().MergeFrom(event.point_rest());
  }
}

}  // namespace grouppath::server
