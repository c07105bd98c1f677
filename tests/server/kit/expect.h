// Assertions on statuses and messages.

#ifndef GROUPPATH_TESTS_SERVER_KIT_EXPECT_H_
#define GROUPPATH_TESTS_SERVER_KIT_EXPECT_H_

#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/time/clock.h"
#include "gmock/gmock.h"
#include "google/protobuf/text_format.h"
#include "gtest/gtest.h"

namespace grouppath::server {

using Code = absl::StatusCode;

// Ends the test on an error.
inline void Must(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

template <typename T>
T Must(absl::StatusOr<T> result) {
  Must(result.status());
  return *std::move(result);
}

inline testing::AssertionResult Fails(const absl::Status& status, Code code,
                                      const std::string& words = "") {
  if (status.code() == code && absl::StrContains(status.message(), words)) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "got " << status << ", but expected "
                                     << absl::StatusCodeToString(code) << " with: " << words;
}

template <typename T>
testing::AssertionResult Fails(const absl::StatusOr<T>& result, Code code,
                               const std::string& words = "") {
  return Fails(result.status(), code, words);
}

template <typename Result>
testing::AssertionResult Refused(const Result& result, const std::string& words) {
  return Fails(result, Code::kInvalidArgument, words);
}

// Ends the test if `condition` has not come true after a time that no loaded machine needs.
inline void Eventually(const std::function<bool()>& condition) {
  for (const absl::Time deadline = absl::Now() + absl::Minutes(2); !condition();) {
    if (absl::Now() > deadline) throw std::runtime_error("the condition never came true");
    absl::SleepFor(absl::Milliseconds(5));
  }
}

// `message`, with the fields in `text` merged in.
template <typename Message>
Message Proto(const std::string& text, Message message = {}) {
  if (!google::protobuf::TextFormat::MergeFromString(text, &message)) {
    throw std::runtime_error("not a valid message: " + text);
  }
  return message;
}

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_KIT_EXPECT_H_
