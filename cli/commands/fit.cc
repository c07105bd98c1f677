#include <algorithm>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>

#include "cli/flags/command.h"
#include "cli/flags/fit_flags.h"
#include "cli/flags/read_flags.h"
#include "cli/output/progress.h"
#include "cli/service/run_fit.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"
#include "tables/feature_options.h"
#include "tables/observations.h"
#include "tables/safe_text.h"

namespace grouppath::cli {
namespace {

struct FitArguments {
  SourceFlags data;
  std::string dataset;
  bool in_place = false;
  FitFlags fit;
  ResultFlags result;
  ReadFlags read;
  ServiceFlags service;
};

absl::Status AddStoredData(const FitArguments& flags, v1::FitRequest& request) {
  const tables::DataSource& source = flags.data.source;
  if (!flags.data.table.empty() || !source.x_path.empty() || !source.y_path.empty() ||
      !source.targets.empty() || !source.weights.empty() || !source.offsets.empty() ||
      !source.covariates.empty() || !source.covariate_path.empty() ||
      !flags.fit.fold_column.empty() || !flags.fit.fold_groups.empty() || flags.in_place) {
    return absl::InvalidArgumentError(
        "--dataset is used as it was stored, so no file, --target, --covariates, --weights, "
        "--offset, --in-place, --fold-groups or --fold-column can go with it");
  }
  request.set_dataset_id(flags.dataset);
  return absl::OkStatus();
}

absl::Status AddDataFromFiles(FitArguments& flags, const tables::ReadOptions& read_options,
                              v1::FitRequest& request, client::UploadOptions& upload) {
  ASSIGN_OR_RETURN(tables::DataSource source, flags.data.Source());
  source.fold_column = flags.fit.fold_column;
  source.fold_groups = flags.fit.fold_groups;
  source.exclude = flags.fit.exclude;
  source.delivery = flags.in_place ? tables::Delivery::kInPlace : tables::Delivery::kStreamed;
  v1::FitOptions& options = *request.mutable_options();
  const Progress progress("reading");
  ASSIGN_OR_RETURN(tables::Observations read,
                   tables::ReadForFit(source, options.family(), read_options));
  PrintNotes(read.notes);

  *request.mutable_data() = std::move(read.data);
  upload.name = tables::TerminalText(std::filesystem::path(source.x_path).filename().string());
  upload.rest_of_x = std::move(read.rest_of_x);
  options.set_family(read.family);
  options.mutable_exclude()->Assign(read.exclude.begin(), read.exclude.end());
  options.mutable_fold_groups()->Assign(read.fold_groups.begin(), read.fold_groups.end());
  flags.result.rows.row_names = std::move(read.row_names);
  flags.result.rows.row_names_heading = read.row_names_heading;
  if (!read.fold_ids.empty()) {
    options.mutable_cross_validation()->mutable_fold_ids()->Assign(read.fold_ids.begin(),
                                                                   read.fold_ids.end());
  }
  return absl::OkStatus();
}

// A penalty factor from --feature-options has the last word.
v1::FitRequest WithUnpenalisedCovariates(v1::FitRequest request) {
  auto& all = *request.mutable_options()->mutable_feature_options();
  for (const std::string& name : request.data().reading().covariates()) {
    const auto given = std::ranges::find(all, name, &v1::FeatureOptions::feature);
    v1::FeatureOptions& own = given == all.end() ? *all.Add() : *given;
    own.set_feature(name);
    if (!own.has_penalty_factor()) own.set_penalty_factor(0);
  }
  return request;
}

absl::StatusOr<v1::FitRequest> MakeRequest(FitArguments& flags, client::UploadOptions& upload) {
  ASSIGN_OR_RETURN(const v1::FitOptions options, flags.fit.Options());
  ASSIGN_OR_RETURN(tables::ReadOptions read_options, flags.read.Options());
  read_options.impute = flags.fit.impute;

  v1::FitRequest request;
  *request.mutable_options() = options;
  RETURN_IF_ERROR(flags.dataset.empty() ? AddDataFromFiles(flags, read_options, request, upload)
                                        : AddStoredData(flags, request));
  if (flags.fit.feature_options.empty()) return WithUnpenalisedCovariates(std::move(request));

  ASSIGN_OR_RETURN(
      const tables::FeatureOptionsTable table,
      tables::ReadFeatureOptions(flags.fit.feature_options, request.data(), read_options));
  PrintNotes(table.notes);
  request.mutable_options()->mutable_feature_options()->Assign(table.features.begin(),
                                                               table.features.end());
  return WithUnpenalisedCovariates(std::move(request));
}

absl::Status Fit(FitArguments flags) {
  flags.result.held_out = flags.fit.held_out;
  RETURN_IF_ERROR(PrepareToFit(flags.result, flags.service));
  client::UploadOptions upload;
  ASSIGN_OR_RETURN(v1::FitRequest request, MakeRequest(flags, upload));
  return WithService(flags.service, [&](const client::Client& client) {
    return RunFit(client, std::move(request), std::move(upload), flags.result,
                  flags.service.Embedded());
  });
}

}  // namespace

Command FitCommand() {
  const auto flags = std::make_shared<FitArguments>();
  FlagGroup data = {"Data", flags->data.Flags()};
  data.flags.push_back(
      {"--in-place", &flags->in_place, "",
       "Reads a .npy or .bed --x where it lies, in blocks, and does not store it."});
  data.flags.push_back({"--dataset", &flags->dataset, "ID", "Stored data, in place of files."});
  std::vector<FlagGroup> groups = flags->fit.Groups();
  groups.insert(groups.begin(), {data, flags->result.Group()});
  groups.insert(groups.end(), {flags->read.Group(), flags->service.Group()});
  return {
      .name = "fit",
      .summary = "Fits a path, and stores it as a model.",
      .examples = {"grouppath fit examples/digits-train.csv --target digit --cv 10 --name digits",
                   "grouppath fit examples/linnerud.csv --target Weight,Waist,Pulse -o model.json",
                   "grouppath fit --x counts.mtx --y ratings.csv --alpha 0.5 --detach"},
      .groups = std::move(groups),
      .run = [flags] { return Fit(*flags); }};
}

}  // namespace grouppath::cli
