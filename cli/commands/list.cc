#include <algorithm>
#include <cstdint>
#include <ctime>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/flags/command.h"
#include "cli/flags/enum_words.h"
#include "cli/output/progress.h"
#include "cli/output/terminal.h"
#include "cli/output/text_table.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

constexpr TextTable::Alignment kLeft = TextTable::kLeft;

struct ListArguments {
  bool fits = false;
  bool datasets = false;
  ServiceFlags service;
};

// Such as 40s, 5m, 3h or 12d.
std::string Age(const google::protobuf::Timestamp& time) {
  const int64_t seconds = std::max<int64_t>(std::time(nullptr) - time.seconds(), 0);
  if (seconds < 60) return absl::StrCat(seconds, "s");
  if (seconds < 3600) return absl::StrCat(seconds / 60, "m");
  if (seconds < 86400) return absl::StrCat(seconds / 3600, "h");
  return absl::StrCat(seconds / 86400, "d");
}

std::string OrDash(const std::string& text) { return text.empty() ? "-" : text; }

TextTable ModelTable() {
  return TextTable({{"id", kLeft},
                    {"name", kLeft},
                    {"state", kLeft},
                    {"family", kLeft},
                    {"points"},
                    {"age"},
                    {"notes", kLeft}});
}

std::string Notes(const v1::ModelSummary& model) {
  std::string notes = absl::StrCat(model.rows(), "×", model.features(), "×", model.responses());
  if (model.has_lambda_min()) notes += ", cv";
  if (model.unconverged_points() > 0) {
    absl::StrAppend(&notes, ", ", model.unconverged_points(), " not converged");
  }
  return notes;
}

std::vector<std::string> Row(const v1::FitJob& fit) {
  std::string notes = fit.has_model() ? Notes(fit.model()) : fit.error().message();
  if (!client::HasEnded(fit) && fit.has_tasks()) {
    notes = absl::StrCat(fit.tasks().solved_tasks(), "/", fit.tasks().planned_tasks(), " ",
                         NameOfTasks(fit), TimeLeft(fit.tasks()));
  } else if (!client::HasEnded(fit) && fit.planned_folds() > 0) {
    notes = absl::StrCat(fit.solved_folds(), "/", fit.planned_folds(), " folds");
  }
  return {fit.id(),
          OrDash(fit.name()),
          ToWord(fit.state()),
          ToWord(fit.family()),
          absl::StrCat(fit.solved_points(), "/", fit.planned_points()),
          Age(fit.create_time()),
          notes};
}

// Unfinished fits and then models or, with `all_fits`, every fit.
absl::Status ListModels(const client::Client& client, bool all_fits) {
  // Fits come first, so that one that ends between the calls is not missed.
  ASSIGN_OR_RETURN(const std::vector<v1::FitJob> fits, client.ListFits());
  ASSIGN_OR_RETURN(const auto models,
                   all_fits ? std::vector<v1::ModelSummary>() : client.ListModels());

  TextTable table = ModelTable();
  bool empty = models.empty();
  for (const v1::FitJob& fit : fits) {
    if (!all_fits && (client::HasEnded(fit) ||
                      std::ranges::count(models, fit.id(), &v1::ModelSummary::id) > 0)) {
      continue;
    }
    table.AddRow(Row(fit));
    empty = false;
  }
  for (const v1::ModelSummary& model : models) {
    table.AddRow({model.id(), OrDash(model.name()),
                  model.dataset_id().empty() ? "imported" : ToWord(v1::FIT_STATE_SUCCEEDED),
                  ToWord(model.family()), absl::StrCat(model.points()), Age(model.create_time()),
                  Notes(model)});
  }
  if (empty) {
    Note("there is nothing yet: `grouppath fit DATA --target COL` makes a model");
  } else {
    table.Flush();
  }
  return absl::OkStatus();
}

absl::Status ListDatasets(const client::Client& client) {
  ASSIGN_OR_RETURN(const std::vector<v1::Dataset> datasets, client.ListDatasets());
  if (datasets.empty()) {
    Note("there are no data sets");
    return absl::OkStatus();
  }
  TextTable table(
      {{"id", kLeft}, {"name", kLeft}, {"rows"}, {"features"}, {"responses"}, {"MB"}, {"age"}});
  for (const v1::Dataset& dataset : datasets) {
    table.AddRow({dataset.id(), OrDash(dataset.name()), absl::StrCat(dataset.rows()),
                  absl::StrCat(dataset.features()), absl::StrCat(dataset.responses()),
                  absl::StrFormat("%.1f", dataset.size_bytes() / 1e6), Age(dataset.create_time())});
  }
  table.Flush();
  return absl::OkStatus();
}

absl::Status List(const ListArguments& flags) {
  if (flags.fits && flags.datasets) {
    return absl::InvalidArgumentError("give --fits or --datasets, not both");
  }
  return WithService(flags.service, [&](const client::Client& client) {
    return flags.datasets ? ListDatasets(client) : ListModels(client, flags.fits);
  });
}

}  // namespace

Command ListCommand() {
  const auto flags = std::make_shared<ListArguments>();
  return {.name = "list",
          .summary = "Lists unfinished fits and models, newest first.",
          .examples = {"grouppath list", "grouppath list --fits --server localhost:50051"},
          .groups = {{"Options",
                      {{"--fits", &flags->fits, "", "Lists every fit, failed and cancelled too."},
                       {"--datasets", &flags->datasets, "", "Lists the stored data sets."}}},
                     flags->service.Group()},
          .run = [flags] { return List(*flags); }};
}

}  // namespace grouppath::cli
