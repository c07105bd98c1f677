// Turns the words of a command line into a flag's value.

#ifndef CLI_FLAGS_FLAG_VALUE_H_
#define CLI_FLAGS_FLAG_VALUE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "cli/flags/command.h"

namespace grouppath::cli {

// "--output" for "-o,--output".
std::string LongName(const Flag& flag);

// The flag's help, with its choices, its default and its environment variable.
std::string FlagHelp(const Flag& flag);

// Stores `words`, one for each time that the flag was given, or else its environment variable.
absl::Status SetFlag(const Flag& flag, const std::vector<std::string>& words);

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_FLAG_VALUE_H_
