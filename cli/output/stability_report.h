// The outcome of stability selection, for people and for programs.

#ifndef CLI_OUTPUT_STABILITY_REPORT_H_
#define CLI_OUTPUT_STABILITY_REPORT_H_

#include "absl/status/status.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::cli {

// The `most` frequent of the features that were ever selected, and the bounds. Nothing if the fit
// ran no stability selection.
void PrintStability(const v1::Model& model, int most);

// Every feature's frequency as CSV, the most frequent first.
absl::Status WriteFrequencies(const v1::Model& model);

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_STABILITY_REPORT_H_
