#include "server/calls/posted_table.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "calls/dashboard.pb.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/message_parts.h"
#include "model/points.h"
#include "model/position.h"
#include "server/calls/request_bytes.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

// What a reading holds for each of a model's features: its name, as written and folded, in a list
// and in two indexes.
constexpr std::int64_t kBytesPerSoughtFeature = 384;

Advice AdviceOf(const tables::Mention& mention) {
  const std::string name = ParameterName(mention.setting);
  return {.name = name,
          .value = std::string(absl::StripSuffix(absl::StripPrefix(mention.value, "\""), "\"")),
          .text = absl::StrCat("`", name, mention.value.empty() ? "" : "=", mention.value, "`")};
}

}  // namespace

std::string ParameterName(tables::Setting setting) {
  // These have the names of their flags.
  if (setting == tables::Setting::kXPath) return "x";
  if (setting == tables::Setting::kYPath) return "y";
  if (setting == tables::Setting::kTargets) return "target";
  if (setting == tables::Setting::kOffsets) return "offset";
  std::string name = tables::AsField({setting});
  for (std::size_t at = name.find('_'); at != std::string::npos; at = name.find('_')) {
    name.replace(at, 2, 1, absl::ascii_toupper(name[at + 1]));
  }
  return name;
}

std::optional<tables::Purpose> TablePurpose(const google::protobuf::Descriptor& request) {
  using enum tables::Purpose;
  if (&request == v1::UploadDatasetRequest::descriptor()) return kFit;
  if (&request == dashboard::UploadTableRequest::descriptor()) return kFit;
  if (&request == v1::PredictRequest::descriptor()) return kPrediction;
  if (&request == v1::AssessModelRequest::descriptor()) return kAssessment;
  if (&request == dashboard::CheckModelRequest::descriptor()) return kAssessment;
  if (&request == dashboard::PreviewTableRequest::descriptor()) return kPreview;
  return std::nullopt;
}

PostedTable::PostedTable(Core& core, const std::string& tenant)
    : core_(core), tenant_(tenant), charge_(core.memory, tenant, Use::kRequests) {}

std::int64_t PostedTable::LargestBytes() const {
  return std::min(core_.options.limits.sizes.max_upload_bytes, core_.capacity.largest_data_bytes);
}

absl::Status PostedTable::MakeRoomForFile(std::int64_t bytes) {
  if (bytes > LargestBytes() - file_bytes_) {
    return RefuseForGood("request_size",
                         "the table is larger than the limit of " + ByteSize(LargestBytes()));
  }
  return charge_.Resize("the table", file_bytes_ + bytes);
}

absl::Status PostedTable::Add(tables::Setting role, std::string name, std::string bytes) {
  std::string& path =
      role == tables::Setting::kXPath ? settings_.source.x_path : settings_.source.y_path;
  if (!path.empty()) return absl::InvalidArgumentError(ParameterName(role) + " is given twice");
  if (IsGzip(bytes)) {
    if (bytes.size() > std::numeric_limits<int>::max())
      return RefuseForGood("request_size", "a compressed table is larger than the limit of 2 GiB");
    const auto make_room = [&](std::int64_t size) {
      RETURN_IF_ERROR(MakeRoomForFile(size));
      return charge_.Resize("the table", charge_.Bytes() + std::ssize(bytes));
    };
    ASSIGN_OR_RETURN(std::string plain, Inflate(bytes, LargestBytes(), make_room));
    bytes.swap(plain);
  }
  file_bytes_ += std::ssize(bytes);
  charge_.ShrinkTo(file_bytes_);
  if (name.empty()) name = ParameterName(role);
  if (files_.content.contains(name)) name += " (" + ParameterName(role) + ")";
  files_.content[path = name] = std::move(bytes);
  present_ = true;
  return absl::OkStatus();
}

template <typename Read>
auto PostedTable::Reading(Read read) -> decltype(read(tables::ReadOptions())) {
  if (settings_.source.x_path.empty())
    return absl::InvalidArgumentError("the body has no table, but needs one");
  absl::Status room;
  files_.make_room = [&](std::int64_t more) {
    room.Update(charge_.Resize("the table", charge_.Bytes() + more));
    return room.ok();
  };
  tables::ReadOptions options = settings_.options;
  options.untrusted = &files_;
  options.wording = [this](const tables::Mention& mention) {
    return advice_.emplace_back(AdviceOf(mention)).text;
  };
  auto result = read(options);
  files_ = {};
  // The reader knows only that it was refused, and not by which limit.
  RETURN_IF_ERROR(room);
  if (result.ok()) notes_ = std::move(result->notes);
  return result;
}

absl::Status PostedTable::LoadModel(std::string& model) {
  ASSIGN_OR_RETURN(model_, core_.models.Load(tenant_, model, absl::StatusCode::kResourceExhausted));
  model = model_->Header().id();
  const std::int64_t features = model_->Header().feature_names_size();
  return charge_.Resize("the table", charge_.Bytes() + (kBytesPerSoughtFeature * features));
}

absl::Status PostedTable::FillUpload() {
  ASSIGN_OR_RETURN(tables::Observations read, Reading([&](const auto& options) {
                     return tables::ReadForFit(settings_.source, settings_.family, options);
                   }));
  if (!read.exclude.empty()) {
    return absl::InvalidArgumentError(
        "no column can be left out of a sparse matrix; name it in the fit's options.exclude");
  }
  fold_labels_ = std::move(read.fold_ids);
  // Once whole, and once in parts.
  RETURN_IF_ERROR(charge_.Resize("the table", 2 * read.data.SpaceUsedLong()));
  v1::Data part;
  model::SendInParts(read.data, part, [&] {
    parts_.emplace_back().Swap(&part);
    return true;
  });
  charge_.ShrinkTo(charge_.Bytes() / 2);
  return absl::OkStatus();
}

bool PostedTable::NextPart(v1::Data& part) {
  // The parts are of about one size, and the one before has been dealt with.
  charge_.ShrinkTo(charge_.Bytes() - (charge_.Bytes() / (std::ssize(parts_) + 1)));
  if (parts_.empty()) return false;
  part.Swap(&parts_.front());
  parts_.pop_front();
  return true;
}

absl::Status PostedTable::FillPrediction(v1::PredictRequest& request) {
  if (!settings_.source.y_path.empty())
    return absl::InvalidArgumentError("rows to predict come in one table, without `y`");
  RETURN_IF_ERROR(LoadModel(*request.mutable_model()));
  ASSIGN_OR_RETURN(rows_, Reading([&](const auto& options) {
                     return tables::ReadForPrediction(settings_.source, model_->Header(), options);
                   }));
  request.mutable_x()->Swap(&rows_.x);
  if (rows_.offset) request.mutable_offset()->Swap(&*rows_.offset);
  return absl::OkStatus();
}

absl::Status PostedTable::FillAssessment(v1::AssessModelRequest& request) {
  if (request.has_dataset_id())
    return absl::InvalidArgumentError("give a table or datasetId, not both");
  RETURN_IF_ERROR(LoadModel(*request.mutable_model()));
  ASSIGN_OR_RETURN(tables::Observations read, Reading([&](const auto& options) {
                     return tables::ReadForAssessment(settings_.source, model_->Header(), options);
                   }));
  request.mutable_data()->Swap(&read.data);
  // The call makes a data set of it.
  return charge_.Resize("the table", 2 * request.SpaceUsedLong());
}

absl::Status PostedTable::Fill(google::protobuf::Message& request) {
  if (dynamic_cast<v1::UploadDatasetRequest*>(&request) != nullptr) return FillUpload();
  if (auto* const prediction = dynamic_cast<v1::PredictRequest*>(&request))
    return FillPrediction(*prediction);
  if (auto* const assessment = dynamic_cast<v1::AssessModelRequest*>(&request))
    return FillAssessment(*assessment);
  return absl::OkStatus();
}

absl::StatusOr<tables::Preview> PostedTable::Preview(int most_rows) {
  return Reading([&](const auto& options) {
    return tables::ReadPreview(settings_.source.x_path, most_rows, options);
  });
}

void PostedTable::WarnIfUnconverged(double lambda) {
  if (model_ == nullptr) return;
  v1::Model outline;
  outline.set_lambda_max(model_->Header().lambda_max());
  for (const solver::PathPoint& point : model_->Path()) {
    *outline.add_points() = model::ToMessage(model::Outline(point));
  }
  for (const v1::PathPoint* point : model::PointsBehind(outline, lambda)) {
    if (point->converged()) continue;
    notes_.warnings.insert(
        notes_.warnings.begin(),
        absl::StrFormat("the point at lambda %g did not converge: its gap is %.2g", point->lambda(),
                        point->gap()));
  }
}

std::string PostedTable::LabelName() const {
  return model_ != nullptr ? model_->Header().label_name() : "";
}

std::vector<Advice> PostedTable::AdviceIn(const absl::Status& error) const {
  // Warnings, and attempts that were given up, have been worded too.
  std::vector<Advice> named;
  for (const Advice& advice : advice_) {
    if (absl::StrContains(error.message(), advice.text) &&
        std::ranges::count(named, advice.text, &Advice::text) == 0) {
      named.push_back(advice);
    }
  }
  return named;
}

}  // namespace grouppath::server
