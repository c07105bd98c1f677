#ifndef TABLES_PREDICTION_CSV_H_
#define TABLES_PREDICTION_CSV_H_

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"
#include "tables/prediction_rows.h"

namespace grouppath::tables {

// Writes batches of predictions as one table. Text stays text, and numbers read back exactly.
class PredictionCsv {
 public:
  // Of `rows`, which must outlive it, only the names are used. `label_name` is the model's.
  PredictionCsv(const PredictionRows& rows, const std::string& label_name, bool for_terminal)
      : rows_(rows),
        label_heading_(label_name.empty() ? "class" : label_name),
        for_terminal_(for_terminal) {}

  // The lines of the next batch, with the header if it is the first.
  absl::StatusOr<std::string> Lines(const v1::PredictResponse& batch);

 private:
  void AppendText(const std::string& text, std::string& lines) const;
  void StartRow(std::string& lines);

  const PredictionRows& rows_;
  const std::string label_heading_;
  const bool for_terminal_;
  bool begun_ = false;
  size_t row_ = 0;
};

}  // namespace grouppath::tables

#endif  // TABLES_PREDICTION_CSV_H_
