#include "model/data/loaded_dataset.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grouppath/compact.h"
#include "grouppath/impute.h"
#include "grouppath/path.h"
#include "grouppath/row_sum.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/names.h"

namespace grouppath::model {
namespace {

// What a name costs in memory beyond its letters.
constexpr std::int64_t kNameOverhead = 48;
// A model's header holds the names, and Protocol Buffers encodes at most 2 GiB.
constexpr std::int64_t kMaxBytesOfAllNames = 1 << 30;

void NumberNames(const char* prefix, int count, std::vector<std::string>& names) {
  names.reserve(count);
  for (int number = 1; number <= count; ++number) names.push_back(absl::StrCat(prefix, number));
}

}  // namespace

void Describe(const LoadedDataset& data, v1::Dataset& summary) {
  summary.set_rows(solver::Rows(data.view.x));
  summary.set_features(solver::Columns(data.view.x));
  summary.set_responses(data.view.y.columns);
  summary.set_sparse(data.x.Whole().sparse);
  summary.set_value_type(data.x.Whole().type);
  summary.set_file(data.x_file.path());
  summary.set_labelled(data.labelled);
  summary.set_size_bytes(data.Bytes());
}

DatasetBuilder::DatasetBuilder(const SizeLimits& limits, MemoryBudget& budget)
    : limits_(&limits), budget_(&budget), reservation_(std::in_place, budget) {}

absl::StatusOr<std::shared_ptr<const LoadedDataset>> DatasetBuilder::Build(const v1::Data& data,
                                                                           const SizeLimits& limits,
                                                                           MemoryBudget& budget,
                                                                           FileAccess files) {
  DatasetBuilder builder(limits, budget);
  builder.AllowFiles(std::move(files));
  RETURN_IF_ERROR(builder.Add(data));
  return builder.Finish();
}

absl::Status DatasetBuilder::CheckSize(absl::string_view what, double bytes) const {
  if (limits_ == nullptr) return absl::OkStatus();
  if (bytes > static_cast<double>(limits_->max_upload_bytes)) {
    return absl::InvalidArgumentError(absl::StrCat(what, " takes ", ByteSize(bytes),
                                                   ", but the limit on a data set is ",
                                                   ByteSize(limits_->max_upload_bytes)));
  }
  return budget_->CheckEverFits(what, static_cast<std::int64_t>(bytes));
}

absl::Status DatasetBuilder::Grow(absl::string_view what, std::int64_t bytes) {
  data_->bytes += bytes;
  RETURN_IF_ERROR(CheckSize(what, data_->bytes));
  return reservation_ ? reservation_->Resize(what, data_->bytes) : absl::OkStatus();
}

absl::Status DatasetBuilder::AddMatrix(const v1::Matrix& part, const std::string& name,
                                       MatrixBuffer& buffer) {
  ASSIGN_OR_RETURN(const MatrixBytes bytes, MatrixBytes::Of(part, name));
  RETURN_IF_ERROR(buffer.Declare(bytes, name));
  if (limits_ != nullptr) {
    RETURN_IF_ERROR(CheckCount(name, bytes.rows, "rows", limits_->max_rows));
    RETURN_IF_ERROR(CheckCount(name, bytes.columns, "columns",
                               &buffer == &data_->x ? limits_->max_features : kMaxResponses));
  }
  // Until its first values, a matrix may yet turn out to be sparse.
  const bool has_values = !bytes.values.empty() || !bytes.compact_values.empty();
  if (has_values) RETURN_IF_ERROR(CheckSize("dense " + name, buffer.DenseBytes()));
  RETURN_IF_ERROR(Grow("the data", bytes.Bytes()));

  std::optional<EntryCheck>& dropped = data_->dropped;
  if (&buffer != &data_->x || !most_held_ || buffer.Whole().in_file) {
    buffer.Append(bytes);
    return absl::OkStatus();
  }
  const double size = std::max<double>(has_values ? buffer.DenseBytes() : 0,
                                       buffer.Whole().Bytes() + bytes.Bytes());
  if (!dropped && size > static_cast<double>(*most_held_)) dropped.emplace();
  buffer.Append(bytes, /*more_to_hold=*/!dropped);
  if (dropped) dropped->Drain(buffer);
  return absl::OkStatus();
}

absl::Status DatasetBuilder::AddFile(const v1::MatrixFile& part) {
  v1::MatrixFile& file = data_->x_file;
  if (file.path().empty()) {
    file.set_path(part.path());
    file.set_offset(part.offset());
    file.set_modify_nanos(part.modify_nanos());
  }
  if (file.path().empty() || (!part.path().empty() && part.path() != file.path()) ||
      (part.offset() != 0 && part.offset() != file.offset()) ||
      (part.modify_nanos() != 0 && part.modify_nanos() != file.modify_nanos())) {
    return absl::InvalidArgumentError(
        "the first part of x must give its file's path, and no later part may describe it "
        "otherwise");
  }
  return Grow("the data", std::ssize(part.path()));
}

absl::StatusOr<solver::Matrix> DatasetBuilder::ViewOfX() {
  LoadedDataset& data = *data_;
  const MatrixBytes& x = data.x.Whole();
  if (data.dropped) return data.dropped->Finish(x, data.feature_names);
  if (!x.in_file || files_.open == nullptr) return x.View("x");
  ASSIGN_OR_RETURN(solver::CompactMatrix view, x.CompactView("x"));
  ASSIGN_OR_RETURN(data.x_source, files_.open(data.x_file, solver::StoredBytes(view)));
  view.source = data.x_source.get();
  view.held_bytes = files_.held_bytes;
  view.known_finite = file_trusted_;
  return view;
}

absl::Status DatasetBuilder::Add(const v1::Data& part) {
  LoadedDataset& data = *data_;
  if (part.has_x()) RETURN_IF_ERROR(AddMatrix(part.x(), "x", data.x));
  if (part.x().compact().has_file()) RETURN_IF_ERROR(AddFile(part.x().compact().file()));
  if (part.has_y()) RETURN_IF_ERROR(AddMatrix(part.y(), "y", data.y));
  if (part.has_offset()) RETURN_IF_ERROR(AddMatrix(part.offset(), "offset", data.offset));

  std::int64_t names = part.label_name().size();
  for (const auto* list : {&part.feature_names(), &part.response_names(), &part.offset_names()}) {
    for (const std::string& name : *list) names += name.size() + kNameOverhead;
  }
  for (const v1::TextColumn& column : part.text_columns()) names += column.SpaceUsedLong();
  if (part.has_reading()) names += part.reading().SpaceUsedLong();
  std::int64_t rows = std::int64_t{8} * part.weights_size();
  for (const std::string& label : part.labels()) rows += label.size() + 4;
  RETURN_IF_ERROR(
      CheckCount("the data", name_bytes_ += names, "bytes of names", kMaxBytesOfAllNames));
  // Charging for each part also bounds an endless stream of empty ones.
  RETURN_IF_ERROR(Grow("the data", kNameOverhead + names + rows));

  for (const std::string& label : part.labels()) RETURN_IF_ERROR(labels_.Add(label));
  data.weights.insert(data.weights.end(), part.weights().begin(), part.weights().end());
  data.feature_names.insert(data.feature_names.end(), part.feature_names().begin(),
                            part.feature_names().end());
  data.response_names.insert(data.response_names.end(), part.response_names().begin(),
                             part.response_names().end());
  if (!part.label_name().empty()) data.origin.set_label_name(part.label_name());
  data.origin.mutable_offset_names()->MergeFrom(part.offset_names());
  data.origin.mutable_text_columns()->MergeFrom(part.text_columns());
  if (part.has_reading()) data.origin.mutable_reading()->MergeFrom(part.reading());
  return absl::OkStatus();
}

absl::Status DatasetBuilder::ShareMissingCalls() {
  LoadedDataset& data = *data_;
  auto* const x = std::get_if<solver::CompactMatrix>(&data.view.x);
  if (data.view.row_sum == nullptr || x == nullptr || x->type != solver::ValueType::kGenotype ||
      !x->missing_as.empty()) {
    return absl::OkStatus();
  }
  RETURN_IF_ERROR(solver::ValidateArrays(*x, "x"));
  ASSIGN_OR_RETURN(data.means_of_calls, solver::MeansOfCalls(*x, *data.view.row_sum));
  x->missing_as = data.means_of_calls;
  return absl::OkStatus();
}

absl::Status DatasetBuilder::SetResponses() {
  LoadedDataset& data = *data_;
  data.labelled = labels_.Rows() > 0;
  data.named_responses = data.labelled || !data.response_names.empty();
  if (data.labelled == data.y.Declared()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the data has ", data.labelled ? "both y and" : "neither y nor", " labels, but needs one"));
  }
  if (data.labelled && data.response_names.empty()) data.response_names = labels_.SortedClasses();
  const char* const field = data.labelled ? "the list of classes" : "response_names";
  RETURN_IF_ERROR(CheckCount(field, data.response_names.size(), "names", kMaxResponses));
  RETURN_IF_ERROR(IndexShortList(data.response_names, field).status());
  if (!data.labelled) {
    ASSIGN_OR_RETURN(data.view.y, data.y.Whole().DenseView("y"));
    return absl::OkStatus();
  }

  const int rows =
      data.view.row_sum == nullptr ? solver::Rows(data.view.x) : static_cast<int>(labels_.Rows());
  const int classes = data.response_names.size();
  if (labels_.Rows() != rows) {
    return absl::InvalidArgumentError(
        absl::StrCat("labels has ", labels_.Rows(), " rows, but x has ", rows));
  }
  RETURN_IF_ERROR(Grow(absl::StrCat("the data, with a column for each of ", classes, " classes,"),
                       std::int64_t{8} * rows * classes));
  ASSIGN_OR_RETURN(data.indicators, labels_.Indicators(data.response_names));
  data.view.y = {.rows = rows, .columns = classes, .values = data.indicators};
  return absl::OkStatus();
}

absl::Status DatasetBuilder::Validate() {
  LoadedDataset& data = *data_;
  absl::Status status = solver::ValidateDataset(data.view);
  auto* const compact = std::get_if<solver::CompactMatrix>(&data.view.x);
  if (status.ok() && compact != nullptr) compact->known_finite = true;
  if (data.dropped) data.gap = data.dropped->Gap();
  if (!absl::IsInvalidArgument(status)) return status;

  // It copies a sparse matrix's values, or the doubles beside compact ones.
  const MatrixBytes& x = data.x.Whole();
  const std::int64_t copy = x.sparse    ? 2 * std::ssize(x.indices)
                            : x.compact ? std::ssize(x.values)
                                        : 0;
  if (reservation_) RETURN_IF_ERROR(reservation_->Resize("the data", data.bytes + copy));
  if (charge_copy_) RETURN_IF_ERROR(charge_copy_(copy));
  RETURN_IF_ERROR(solver::ValidateWithGaps(data.view));
  data.gap = status;
  return absl::OkStatus();
}

absl::Status DatasetBuilder::SetNames() {
  LoadedDataset& data = *data_;
  const int features = solver::Columns(data.view.x);
  data.named_features = !data.feature_names.empty();
  if (data.named_features) {
    RETURN_IF_ERROR(IndexNames(data.feature_names, "feature_names").status());
  } else {
    RETURN_IF_ERROR(Grow("the data", kNameOverhead * features));
    NumberNames("x", features, data.feature_names);
  }
  if (!data.named_responses) NumberNames("y", data.view.y.columns, data.response_names);
  data.view.feature_names = data.feature_names;
  data.view.response_names = data.response_names;

  data.origin.DiscardUnknownFields();
  RETURN_IF_ERROR(
      CheckCount("label_name", data.origin.label_name().size(), "bytes", kMaxNameBytes));
  for (const std::string& name : data.origin.offset_names()) {
    RETURN_IF_ERROR(CheckCount("a name in offset_names", name.size(), "bytes", kMaxNameBytes));
  }
  if (const int names = data.origin.offset_names_size();
      names != 0 && names != data.view.offset.columns) {
    return absl::InvalidArgumentError(absl::StrCat("offset_names has ", names,
                                                   " names, but offset has ",
                                                   data.view.offset.columns, " columns"));
  }
  return CheckTextColumns(data.origin.text_columns(), features);
}

absl::StatusOr<std::shared_ptr<const LoadedDataset>> DatasetBuilder::Finish() {
  LoadedDataset& data = *data_;
  if (!data.x.Declared()) return absl::InvalidArgumentError("the data has no x, but needs one");
  ASSIGN_OR_RETURN(data.view.x, ViewOfX());
  RETURN_IF_ERROR(ShareMissingCalls());
  ASSIGN_OR_RETURN(data.view.offset, data.offset.Whole().DenseView("offset"));
  // The solver would take an offset with a shape but no values for none.
  RETURN_IF_ERROR(solver::ValidateMatrix(data.view.offset, "offset"));
  RETURN_IF_ERROR(SetResponses());
  data.view.weights = data.weights;
  data.view.feature_names = data.feature_names;
  data.view.response_names = data.response_names;
  RETURN_IF_ERROR(Validate());
  RETURN_IF_ERROR(SetNames());
  return std::move(data_);
}

}  // namespace grouppath::model
