#include "model/assess.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <set>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/names.h"
#include "model/enums.h"
#include "model/scorer.h"

namespace grouppath::model {
namespace {

// For each of the model's responses, its column in the data, or -1 for a class with no row there.
absl::StatusOr<std::vector<int>> MatchResponses(const LoadedModel& model,
                                                const LoadedDataset& data) {
  const auto& names = model.Header().response_names();
  const int columns = data.view.y.columns;
  std::vector<int> column_of(names.size(), -1);
  if (!data.named_responses) {
    if (columns != names.size()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "y has ", columns, " columns, but the model has ", names.size(), " responses"));
    }
    std::iota(column_of.begin(), column_of.end(), 0);
    return column_of;
  }
  ASSIGN_OR_RETURN(const NameIndex known, IndexNames(names, "the model's response_names"));
  if (!solver::HasClasses(model.Family())) {
    return MatchNames(
        known, "response", columns,
        [&](int column) -> const std::string& { return data.response_names[column]; },
        "response_names");
  }
  for (int column = 0; column < columns; ++column) {
    const auto match = known.find(data.response_names[column]);
    if (match == known.end()) {
      return absl::InvalidArgumentError(absl::StrCat("the data has the class ",
                                                     Quote(data.response_names[column]),
                                                     ", but the model does not"));
    }
    column_of[match->second] = column;
  }
  return column_of;
}

// The feature of a level that the model has not seen would be ignored, as any extra column is, and
// its rows would be scored as if they had no level at all.
absl::Status CheckLevels(const v1::Model& header, const v1::Data& data) {
  for (const v1::TextColumn& column : data.text_columns()) {
    const auto known =
        std::ranges::find(header.text_columns(), column.name(), &v1::TextColumn::name);
    if (known == header.text_columns().end()) continue;
    const std::set<std::string_view> levels(known->levels().begin(), known->levels().end());
    for (const std::string& level : column.levels()) {
      if (levels.contains(level)) continue;
      return absl::InvalidArgumentError(
          absl::StrCat("the column ", Quote(column.name()), " has ", Quote(level),
                       ", which was not seen when the model was fitted"));
    }
  }
  return absl::OkStatus();
}

std::vector<double> Gather(const solver::DenseMatrix& matrix, const std::vector<int>& columns) {
  std::vector<double> values;
  values.reserve(matrix.rows * columns.size());
  for (int row = 0; row < matrix.rows; ++row) {
    for (const int column : columns) values.push_back(column < 0 ? 0 : matrix(row, column));
  }
  return values;
}

// The scores of classes or responses get this much of a reply, and the confusion matrix the rest.
constexpr std::size_t kScoreBytes = kPartBytes / 2;
// A score's numbers and framing.
constexpr std::size_t kBytesBesideName = 24;

using Cells = std::map<std::pair<int, int>, double>;

void AddClassScores(const v1::Model& header, const Cells& cells,
                    v1::AssessModelResponse& response) {
  std::vector<double> actual(header.response_names_size());
  std::vector<double> predicted = actual;
  std::vector<double> right = actual;
  for (const auto& [classes, weight] : cells) {
    actual[classes.first] += weight;
    predicted[classes.second] += weight;
    if (classes.first == classes.second) right[classes.first] = weight;
  }
  for (std::size_t m = 0, bytes = 0; m < actual.size() && bytes < kScoreBytes; ++m) {
    v1::ClassScore& score = *response.add_classes();
    score.set_name(header.response_names(static_cast<int>(m)));
    if (predicted[m] > 0) score.set_precision(right[m] / predicted[m]);
    if (actual[m] > 0) score.set_recall(right[m] / actual[m]);
    bytes += score.name().size() + kBytesBesideName;
  }
}

v1::ResponseScore ScoreResponse(const solver::Dataset& data, const std::vector<double>& link,
                                int m) {
  std::vector<int> rows;
  const auto weight = [&](int row) { return data.weights.empty() ? 1 : data.weights[row]; };
  for (int row = 0; row < data.y.rows; ++row) {
    if (weight(row) > 0 && !std::isnan(data.y(row, m))) rows.push_back(row);
  }
  v1::ResponseScore score;
  score.set_rows(static_cast<int>(rows.size()));
  // Measured from the first value, so that a constant response has no variance at all.
  const auto from_first = [&](int row) { return data.y(row, m) - data.y(rows.front(), m); };
  double total = 0;
  double sum = 0;
  for (const int row : rows) {
    total += weight(row);
    sum += weight(row) * from_first(row);
  }
  double variance = 0;
  double error = 0;
  for (const int row : rows) {
    const double miss = data.y(row, m) - link[(std::size_t{1} * row * data.y.columns) + m];
    variance += weight(row) / total * std::pow(from_first(row) - (sum / total), 2);
    error += weight(row) / total * miss * miss;
  }
  if (variance > 0) score.set_r_squared(1 - (error / variance));
  return score;
}

void AddResponseScores(const v1::Model& header, const solver::Dataset& data,
                       const std::vector<double>& link, v1::AssessModelResponse& response) {
  std::size_t bytes = 0;
  for (int m = 0; m < data.y.columns && bytes < kScoreBytes; ++m) {
    v1::ResponseScore& score = *response.add_responses() = ScoreResponse(data, link, m);
    score.set_name(header.response_names(m));
    bytes += score.name().size() + kBytesBesideName;
  }
}

void AddConfusion(const v1::Model& header, const solver::Dataset& data,
                  const std::vector<double>& link, v1::AssessModelResponse& response) {
  const std::vector<std::int32_t> predicted = solver::LinkToClass(data.y.columns, link);
  Cells totals;
  for (int row = 0; row < data.y.rows; ++row) {
    for (int actual = 0; actual < data.y.columns; ++actual) {
      const double weight = data.y(row, actual) * (data.weights.empty() ? 1 : data.weights[row]);
      if (weight > 0) totals[{actual, predicted[row]}] += weight;
    }
  }
  AddClassScores(header, totals, response);

  const auto& names = header.response_names();
  std::vector<std::pair<std::pair<int, int>, double>> cells(totals.begin(), totals.end());
  std::ranges::stable_sort(cells, std::greater(), [](const auto& cell) { return cell.second; });
  std::size_t kept = 0;
  for (std::size_t bytes = 0; kept < cells.size() && bytes < std::size_t{3} * kPartBytes; ++kept) {
    bytes += names[cells[kept].first.first].size() + names[cells[kept].first.second].size() + 18;
  }
  response.set_omitted_confusion_cells(cells.size() - kept);
  cells.resize(kept);
  std::ranges::sort(cells);
  for (const auto& [classes, weight] : cells) {
    v1::Confusion& cell = *response.add_confusion();
    cell.set_actual(names[classes.first]);
    cell.set_predicted(names[classes.second]);
    cell.set_weight(weight);
  }
}

// The columns of `data.y` and of `link` are the model's responses.
absl::Status AddErrors(const v1::Model& header, const solver::Dataset& data,
                       const std::vector<double>& link, v1::AssessModelResponse& response) {
  const auto family = FromApi<solver::Family>(header.family());
  const auto error = [&](solver::Measure measure) {
    return solver::MeanError(family, measure, data, link);
  };
  ASSIGN_OR_RETURN(const double deviance, error(solver::Measure::kDeviance));
  ASSIGN_OR_RETURN(const double mse, error(solver::Measure::kMse));
  ASSIGN_OR_RETURN(const double mae, error(solver::Measure::kMae));
  response.set_deviance(deviance);
  response.set_mse(mse);
  response.set_mae(mae);
  if (solver::HasClasses(family)) {
    ASSIGN_OR_RETURN(const double wrong, error(solver::Measure::kMisclassification));
    response.set_misclassification(wrong);
    ASSIGN_OR_RETURN(const double balanced, error(solver::Measure::kBalancedError));
    response.set_balanced_error(balanced);
    ASSIGN_OR_RETURN(const double above_curve, error(solver::Measure::kAuc));
    if (!std::isnan(above_curve)) response.set_auc(1 - above_curve);
    AddConfusion(header, data, link, response);
  } else {
    AddResponseScores(header, data, link, response);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::AssessModelResponse> Assess(const std::shared_ptr<const LoadedModel>& model,
                                               const LoadedDataset& data,
                                               const v1::PathPosition& at, MemoryBudget& budget) {
  RETURN_IF_ERROR(CheckLevels(model->Header(), data.origin));
  ASSIGN_OR_RETURN(
      const Scorer scorer,
      Scorer::Create(model, at, data.named_features ? data.feature_names.size() : 0,
                     [&](int column) -> const std::string& { return data.feature_names[column]; }));
  ASSIGN_OR_RETURN(const std::vector<int> column_of, MatchResponses(*model, data));

  // The responses, the offset, the linear predictor and the solver's fitted values.
  const int rows = data.view.y.rows;
  const int responses = model->Responses();
  Reservation reservation(budget);
  const std::int64_t fills =
      model->Header().fill_values().empty()
          ? 0
          : solver::FilledMatrix::Bytes(data.view.x, solver::FilledMatrix::Use::kOnce);
  RETURN_IF_ERROR(
      reservation.Resize("the assessment", (std::int64_t{4} * 8 * rows * responses) + fills));

  // An offset's columns are in the order of the data's responses.
  solver::Dataset aligned{.x = data.view.x, .weights = data.view.weights};
  const std::vector<double> y = Gather(data.view.y, column_of);
  aligned.y = {.rows = rows, .columns = responses, .values = y};
  std::vector<double> offset;
  if (!data.view.offset.values.empty()) {
    if (const auto absent = std::ranges::find(column_of, -1); absent != column_of.end()) {
      return absl::InvalidArgumentError(
          absl::StrCat("offset has no column for the class ",
                       Quote(model->Header().response_names(absent - column_of.begin())),
                       "; list every class in response_names"));
    }
    offset = Gather(data.view.offset, column_of);
    aligned.offset = {.rows = rows, .columns = responses, .values = offset};
  }
  RETURN_IF_ERROR(scorer.CheckShapes(aligned.x, aligned.offset));
  ASSIGN_OR_RETURN(const auto filled, scorer.Fill(aligned.x, data.gap, "x"));
  if (filled) aligned.x = filled->matrix();
  ASSIGN_OR_RETURN(const std::vector<double> link, scorer.Link(aligned.x, aligned.offset, 0, rows));

  v1::AssessModelResponse response;
  response.set_model_id(model->Header().id());
  *response.mutable_at() = scorer.At();
  response.set_rows(rows);
  RETURN_IF_ERROR(AddErrors(model->Header(), aligned, link, response));
  return response;
}

absl::StatusOr<v1::AssessModelResponse> AssessHeldOut(const v1::Model& header,
                                                      const LoadedDataset& data) {
  const v1::CrossValidation& outcome = header.cross_validation();
  const int rows = data.view.y.rows;
  const int responses = header.response_names_size();
  if (data.view.y.columns != responses || outcome.held_out_size() != std::int64_t{rows} * responses)
    return absl::FailedPreconditionError("the model has no held-out predictions for this data");

  std::vector<double> link(outcome.held_out().begin(), outcome.held_out().end());
  std::vector<double> weights(data.view.weights.begin(), data.view.weights.end());
  weights.resize(rows, 1);
  const bool has_classes = solver::HasClasses(FromApi<solver::Family>(header.family()));
  int held_out = 0;
  for (int row = 0; row < rows; ++row) {
    const auto values = std::span(link).subspan(std::size_t{1} * row * responses, responses);
    if (std::isnan(values.front())) {
      std::ranges::fill(values, 0);
      weights[row] = 0;
      continue;
    }
    ++held_out;
    if (!has_classes) continue;
    // The logarithms of probabilities are a linear predictor that gives those probabilities.
    for (double& value : values)
      value = std::log(std::max(value, std::numeric_limits<double>::min()));
  }

  v1::AssessModelResponse response;
  response.set_model_id(header.id());
  response.mutable_at()->set_lambda(outcome.lambda_min());
  response.mutable_at()->set_rule(v1::LAMBDA_RULE_MIN);
  response.mutable_at()->set_gamma(outcome.gamma_min());
  response.set_rows(held_out);
  const solver::Dataset scored{.x = data.view.x, .y = data.view.y, .weights = weights};
  RETURN_IF_ERROR(AddErrors(header, scored, link, response));
  return response;
}

}  // namespace grouppath::model
