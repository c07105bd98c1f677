#ifndef CLI_FLAGS_COMMAND_LINE_H_
#define CLI_FLAGS_COMMAND_LINE_H_

#include <vector>

#include "cli/flags/command.h"

namespace grouppath::cli {

// Runs the subcommand that the arguments name, and returns the exit status: 0 if it is done, 2 for
// bad usage or input (INVALID_ARGUMENT, NOT_FOUND, OUT_OF_RANGE and FAILED_PRECONDITION), else 1.
int RunCommandLine(int argc, char** argv, const std::vector<Command>& commands);

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_COMMAND_LINE_H_
