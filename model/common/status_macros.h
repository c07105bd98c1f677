// Early returns for absl::Status and absl::StatusOr.

#ifndef MODEL_COMMON_STATUS_MACROS_H_
#define MODEL_COMMON_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define RETURN_IF_ERROR(expression)                                         \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

// `target` may be a declaration, which parentheses would break.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define ASSIGN_OR_RETURN(target, expression) ASSIGN_OR_RETURN_AT(__LINE__, target, expression)
#define ASSIGN_OR_RETURN_AT(line, target, expression) ASSIGN_OR_RETURN_VIA(line, target, expression)
#define ASSIGN_OR_RETURN_VIA(line, target, expression)    \
  auto result_##line = (expression);                      \
  if (!result_##line.ok()) return result_##line.status(); \
  target = *std::move(result_##line)
// NOLINTEND(bugprone-macro-parentheses)

#endif  // MODEL_COMMON_STATUS_MACROS_H_
