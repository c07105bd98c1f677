// The sections in which `fit`, `watch` and `show` describe a model.

#ifndef CLI_OUTPUT_MODEL_REPORT_H_
#define CLI_OUTPUT_MODEL_REPORT_H_

#include <cstdint>
#include <string>

#include "grouppath/model_at.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::cli {

void PrintHeading(const std::string& heading);

// Says that a table lacks `more` rows, which `show` lists with `flag`. Nothing if it lacks none.
void PrintHowManyMore(int64_t more, const char* flag);

// Its name, id, family and size. One that was read from `file` goes by that instead.
void PrintIdentity(const v1::Model& model, const std::string& file = "");

// How long the path is, whether it is certified, and why it ends where it does.
void PrintPathSummary(const v1::Model& model);

// The choices of α and λ, if it was cross-validated.
void PrintCrossValidation(const v1::Model& model);

// The `most` strongest of the features selected `there`.
void PrintFeatures(const v1::Model& model, client::ModelAtPosition there, int most);

// Its warnings, on standard error.
void PrintWarnings(const v1::Model& model);

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_MODEL_REPORT_H_
