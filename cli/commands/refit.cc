#include <memory>
#include <string>
#include <vector>

#include "cli/flags/command.h"
#include "cli/service/open_model.h"
#include "cli/service/run_fit.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

struct RefitArguments {
  std::string model;
  std::vector<double> lambda;
  ResultFlags result;
  ServiceFlags service;
};

absl::Status Refit(const RefitArguments& flags) {
  if (IsModelFile(flags.model)) {
    return absl::InvalidArgumentError(
        "a model file holds no data to refit: give a stored model, or use `grouppath fit "
        "--lambda`");
  }
  RETURN_IF_ERROR(PrepareToFit(flags.result, flags.service));
  v1::FitRequest request;
  request.mutable_refit()->set_model(flags.model);
  request.mutable_refit()->mutable_lambda()->Assign(flags.lambda.begin(), flags.lambda.end());
  return WithService(flags.service, [&](const client::Client& client) {
    return RunFit(client, request, {}, flags.result, flags.service.Embedded());
  });
}

}  // namespace

Command RefitCommand() {
  const auto flags = std::make_shared<RefitArguments>();
  return {.name = "refit",
          .summary = "Solves a model at other values of λ.",
          .examples = {"grouppath refit digits --lambda 0.02,0.005 --name digits-two"},
          .groups = {{"Options",
                      {StoredModelArgument(flags->model),
                       {.name = "--lambda",
                        .value = &flags->lambda,
                        .placeholder = "L[,L...]",
                        .help = "The values of λ, which make a new model. Required.",
                        .required = true}}},
                     flags->result.Group(),
                     flags->service.Group()},
          .run = [flags] { return Refit(*flags); }};
}

}  // namespace grouppath::cli
