// The table files in a request's body, which tables/ reads within the tenant's memory.

#ifndef SERVER_CALLS_POSTED_TABLE_H_
#define SERVER_CALLS_POSTED_TABLE_H_

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "server/core.h"
#include "tables/prediction_rows.h"
#include "tables/preview.h"
#include "tables/setting_fields.h"

namespace grouppath::server {

// A setting's name as a parameter, such as skipLines.
std::string ParameterName(tables::Setting setting);

// What a request of this type reads a table for. Unset if no table can stand for it.
std::optional<tables::Purpose> TablePurpose(const google::protobuf::Descriptor& request);

// A parameter that a refusal names.
struct Advice {
  std::string name;
  // The value that it suggests, if any.
  std::string value;
  // How the refusal words the two.
  std::string text;
};

// Its files can be read once. One thread uses it at a time.
class PostedTable {
 public:
  PostedTable(Core& core, const std::string& tenant);

  tables::Settings& settings() { return settings_; }

  // The limit on all files together, uncompressed.
  [[nodiscard]] std::int64_t LargestBytes() const;
  // Sets memory aside for the file that is arriving, at its whole size so far.
  absl::Status MakeRoomForFile(std::int64_t bytes);
  // Takes that file, and undoes gzip. `role` is kXPath or kYPath, and messages call it `name`.
  absl::Status Add(tables::Setting role, std::string name, std::string bytes);
  [[nodiscard]] bool IsPresent() const { return present_; }

  // Reads the files into a request of the API. The data of an upload is left for NextPart, and the
  // request of any other call stays as it is.
  absl::Status Fill(google::protobuf::Message& request);
  // False once there is none.
  bool NextPart(v1::Data& part);
  absl::StatusOr<tables::Preview> Preview(int most_rows);

  // The rest is known once the files have been read.

  [[nodiscard]] const tables::ReadNotes& Notes() const { return notes_; }
  // Adds to the notes if predictions at `lambda` rest on a point that missed its tolerance.
  void WarnIfUnconverged(double lambda);
  // Of an upload: those in the settings' column of folds.
  [[nodiscard]] const std::vector<std::int32_t>& FoldLabels() const { return fold_labels_; }
  // Of rows to predict, without their matrices.
  [[nodiscard]] const tables::PredictionRows& Rows() const { return rows_; }
  // The model's heading for classes, if it has one.
  [[nodiscard]] std::string LabelName() const;
  // The parameters that may settle `error`.
  [[nodiscard]] std::vector<Advice> AdviceIn(const absl::Status& error) const;

 private:
  // Calls `read` with the options, and keeps its notes.
  template <typename Read>
  auto Reading(Read read) -> decltype(read(tables::ReadOptions()));
  // Also replaces a name in `model` by its id, since it might move while the table is read.
  absl::Status LoadModel(std::string& model);
  absl::Status FillUpload();
  absl::Status FillPrediction(v1::PredictRequest& request);
  absl::Status FillAssessment(v1::AssessModelRequest& request);

  Core& core_;
  const std::string tenant_;
  Charge charge_;
  std::int64_t file_bytes_ = 0;
  bool present_ = false;
  tables::Settings settings_;
  tables::UntrustedFiles files_;

  Models::Pointer model_;
  tables::ReadNotes notes_;
  tables::PredictionRows rows_;
  std::deque<v1::Data> parts_;
  std::vector<std::int32_t> fold_labels_;
  std::vector<Advice> advice_;
};

}  // namespace grouppath::server

#endif  // SERVER_CALLS_POSTED_TABLE_H_
