// What the readers' tests share: files made from text, and results in plain form.

#ifndef TESTS_TABLES_READING_H_
#define TESTS_TABLES_READING_H_

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <vector>

#include "tables/observations.h"
#include "tables/prediction_rows.h"

namespace grouppath::tables {

using Rows = std::vector<std::vector<double>>;
using Texts = std::vector<std::string>;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// Writes a file in a folder that goes when the program ends, and returns its path.
std::string Write(std::string_view content, const std::string& name = "data.csv");

// What RowsOf gives for a missing call.
inline constexpr double kMissingGenotype = -9;

// A packed matrix: dense, sparse or compact.
Rows RowsOf(const v1::Matrix& matrix);

template <typename Repeated>
Texts TextsOf(const Repeated& texts) {
  return {texts.begin(), texts.end()};
}

// The result, or else a failure of the test.
template <typename T>
T Value(absl::StatusOr<T> result) {
  EXPECT_TRUE(result.ok()) << result.status();
  return result.ok() ? *std::move(result) : T{};
}

// The message of an error, which must be INVALID_ARGUMENT.
template <typename T>
std::string Error(const absl::StatusOr<T>& result) {
  EXPECT_EQ(result.status().code(), absl::StatusCode::kInvalidArgument);
  return std::string(result.status().message());
}

// `options`, with settings worded as the command line words them.
ReadOptions WithFlags(ReadOptions options = {});

// Reads one table, with the target "y". This and ReadTwo word settings as flags.
absl::StatusOr<Observations> ReadOne(std::string_view content, const ReadOptions& options = {});

absl::StatusOr<Observations> ReadTwo(std::string_view x, std::string_view y,
                                     const ReadOptions& options = {});

// Reads for a fit, with settings worded as flags.
absl::StatusOr<Observations> ReadSource(const DataSource& source, const ReadOptions& options = {},
                                        v1::Family family = v1::FAMILY_UNSPECIFIED);

// Reads a file for the model of `fitted`, with no options.
absl::StatusOr<PredictionRows> ReadAgain(const Observations& fitted, const DataSource& source);

// The path of a file in samples/, and the content of any file.
std::string Sample(const std::string& name);
std::string Content(const std::string& path);

// The parts of a model fitted to `observations` that the readers use.
v1::Model ModelOf(const Observations& observations);

}  // namespace grouppath::tables

#endif  // TESTS_TABLES_READING_H_
