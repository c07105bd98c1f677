// The wording that errors and warnings share.

#ifndef SOLVER_PROBLEM_MESSAGES_H_
#define SOLVER_PROBLEM_MESSAGES_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "absl/status/status.h"
#include "grouppath/dataset.h"

namespace grouppath::solver {

// Data beyond this magnitude is refused, so that sums of squares stay finite.
inline constexpr double kLargestValue = 1e100;

inline absl::Status Cancelled() { return absl::CancelledError("the fit was asked to stop"); }
inline absl::Status OutOfMemory() {
  return absl::ResourceExhaustedError("the fit ran out of memory");
}

// INVALID_ARGUMENT: "<field> is <value>, but must <rule>".
absl::Status Violation(const std::string& field, double value, const std::string& rule);

// The same, for a value that is not finite or is beyond kLargestValue.
absl::Status BadValue(const std::string& place, double value);

// INVALID_ARGUMENT: "<name> has <count> <what>, but <rule>".
absl::Status BadCount(const std::string& name, std::size_t count, const std::string& what,
                      const std::string& rule);

// "<name> at row 3, column <column>", for the row numbered 2 from 0.
std::string Place(const std::string& name, std::int64_t row, const std::string& column);

// A feature or a response: by name, or else by position, from 1.
std::string FeatureName(const Dataset& data, int feature);
std::string ResponseName(const Dataset& data, int response);

// The first few of the `chosen` among `names`, such as: "a", "b" and 7 more
std::string ListNames(std::span<const std::string> names, std::span<const int> chosen);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_MESSAGES_H_
