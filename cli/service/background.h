#ifndef CLI_SERVICE_BACKGROUND_H_
#define CLI_SERVICE_BACKGROUND_H_

#include "absl/status/status.h"

namespace grouppath::cli {

// Lets an embedded fit outlive the command that started it.

// Forks, and returns only in the child, so call it before any thread starts. The parent exits with
// 0 once the child calls LeaveForeground, or with the child's status if that ends first.
absl::Status ContinueInChild();

// Lets go of the terminal and the standard streams, and releases the parent.
void LeaveForeground();

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_BACKGROUND_H_
