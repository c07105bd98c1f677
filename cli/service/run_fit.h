// Starts fits and follows them, for the commands that do either.

#ifndef CLI_SERVICE_RUN_FIT_H_
#define CLI_SERVICE_RUN_FIT_H_

#include <string>

#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "cli/service/session.h"
#include "grouppath/client.h"
#include "tables/prediction_rows.h"

namespace grouppath::cli {

// What becomes of a new fit.
struct ResultFlags {
  std::string name;
  std::string output;
  bool detach = false;
  // From FitFlags: the file for the held-out predictions, if any, and the names of their rows.
  std::string held_out;
  tables::PredictionRows rows;

  FlagGroup Group();
};

// Checks the flags before any time is spent. An embedded fit that is to detach moves to a child
// process here, so call it first.
absl::Status PrepareToFit(const ResultFlags& flags, const ServiceFlags& service);

// Says whether the model could be written to --output, if that is given.
absl::Status CheckOutput(const std::string& output);

// Starts the fit, and detaches from it or reports it to its end. Data in the request is uploaded
// as `upload` says, and lasts as long as its models. Ctrl-C cancels the fit.
absl::Status RunFit(const client::Client& client, v1::FitRequest request,
                    client::UploadOptions upload, const ResultFlags& flags, bool embedded);

// Runs a fit, with nothing on standard output, and returns its model's id. Ctrl-C cancels it.
absl::StatusOr<std::string> FitQuietly(const client::Client& client, v1::FitRequest request);

// Reports a fit that is under way or has ended, and writes its model to `output` unless that is
// empty. Ctrl-C leaves the fit running.
absl::Status WatchFit(const client::Client& client, const std::string& fit,
                      const std::string& output);

// Cancels a fit and waits until it has ended, which it may have done in another way.
absl::StatusOr<v1::FitJob> CancelAndWait(const client::Client& client, const std::string& fit);

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_RUN_FIT_H_
