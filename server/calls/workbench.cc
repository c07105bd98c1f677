#include "server/calls/workbench.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/matrix.h"
#include "server/calls/posted_table.h"
#include "server/calls/predict.h"
#include "server/data/growth.h"

namespace grouppath::server {
namespace {

// About what a page has room for. dashboard.proto states the numbers.
constexpr int kPreviewRows = 6;
constexpr int kPreviewColumns = 100;
constexpr std::size_t kPreviewCellBytes = 60;
constexpr int kCheckedResponses = 24;
constexpr int kCheckedRows = 1000;

// Gathers one response's errors, row by row.
class ResponseTally {
 public:
  void Add(double observed, double predicted, bool shown) {
    // Welford's update of the mean, and of the sum of squares about it.
    const double step = observed - mean_;
    mean_ += step / ++rows_;
    variation_ += step * (observed - mean_);
    squared_error_ += (observed - predicted) * (observed - predicted);
    if (!shown) return;
    check_.add_observed(observed);
    check_.add_predicted(predicted);
  }

  dashboard::ResponseCheck Finish(const std::string& name) {
    check_.set_name(name);
    check_.set_rmse(std::sqrt(squared_error_ / rows_));
    if (variation_ > 0) check_.set_r_squared(1 - (squared_error_ / variation_));
    return std::move(check_);
  }

 private:
  dashboard::ResponseCheck check_;
  int rows_ = 0;
  double mean_ = 0;
  double variation_ = 0;
  double squared_error_ = 0;
};

absl::StatusOr<solver::DenseMatrix> DenseViewOf(const v1::Matrix& matrix, const char* name) {
  ASSIGN_OR_RETURN(const model::MatrixBytes bytes, model::MatrixBytes::Of(matrix, name));
  return bytes.DenseView(name);
}

// `data` is a table's, so its features and responses are in the model's order. It loses its `x`.
absl::Status CheckResponses(const Caller& caller, v1::Data& data, dashboard::ModelCheck& check) {
  ASSIGN_OR_RETURN(const solver::DenseMatrix y, DenseViewOf(data.y(), "y"));
  const bool by_row = y.layout == solver::Layout::kByRow;
  const int stride = (y.rows + kCheckedRows - 1) / kCheckedRows;
  std::vector<ResponseTally> tallies(std::min(y.columns, kCheckedResponses));

  bool unread = true;
  const auto read = [&](v1::PredictRequest& request) -> absl::StatusOr<bool> {
    if (!std::exchange(unread, false)) return false;
    request.set_model(check.assessment().model_id());
    request.mutable_at()->set_lambda(check.assessment().at().lambda());
    request.mutable_at()->set_gamma(check.assessment().at().gamma());
    request.mutable_x()->Swap(data.mutable_x());
    if (data.has_offset()) request.mutable_offset()->Swap(data.mutable_offset());
    return true;
  };
  std::int64_t row = 0;
  const auto take = [&](const v1::PredictResponse& batch) -> absl::Status {
    ASSIGN_OR_RETURN(const solver::DenseMatrix predicted, DenseViewOf(batch.values(), "values"));
    for (std::int64_t i = 0; i < predicted.rows; ++i, ++row) {
      for (std::int64_t m = 0; m < std::ssize(tallies); ++m) {
        tallies[m].Add(y.values[by_row ? (row * y.columns) + m : (m * y.rows) + row],
                       predicted.values[(i * y.columns) + m], row % stride == 0);
      }
    }
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(StreamPredict(caller.core, caller.tenant, read, take));
  for (int m = 0; ResponseTally& tally : tallies) {
    *check.add_responses() = tally.Finish(data.response_names(m++));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<dashboard::TablePreview> PreviewTable(const Caller& caller,
                                                     const dashboard::PreviewTableRequest&) {
  ASSIGN_OR_RETURN(const tables::Preview read, caller.transport.table->Preview(kPreviewRows));
  dashboard::TablePreview preview;
  preview.set_rows(read.rows);
  preview.set_columns(read.columns);
  preview.set_sparse(read.sparse);
  for (const std::string& name : read.row_names)
    preview.add_row_names(Clip(name, kPreviewCellBytes));
  for (int index = 0; index < std::ssize(read.candidates); ++index) {
    dashboard::ColumnPreview& column = *preview.add_candidates();
    column.set_name(read.candidates[index].name);
    column.set_text(read.candidates[index].text);
    column.set_missing(read.candidates[index].missing);
    if (index >= kPreviewColumns) continue;
    for (const auto& row : read.cells) column.add_cells(Clip(row[index], kPreviewCellBytes));
  }
  return preview;
}

absl::StatusOr<dashboard::ModelCheck> CheckModel(const Caller& caller,
                                                 const dashboard::CheckModelRequest& request) {
  v1::AssessModelRequest assess;
  assess.set_model(request.model());
  *assess.mutable_at() = request.at();
  RETURN_IF_ERROR(caller.transport.table->Fill(assess));
  DataGrowth growth;
  growth.Add(assess.data());
  RETURN_IF_ERROR(caller.make_room(growth.Bytes(caller.core.capacity.largest_data_bytes)));
  dashboard::ModelCheck check;
  ASSIGN_OR_RETURN(*check.mutable_assessment(), AssessModel(caller.core, caller.tenant, assess));
  caller.transport.table->WarnIfUnconverged(check.assessment().at().lambda());
  if (!check.assessment().has_misclassification())
    RETURN_IF_ERROR(CheckResponses(caller, *assess.mutable_data(), check));
  return check;
}

}  // namespace grouppath::server
