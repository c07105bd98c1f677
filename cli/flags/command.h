#ifndef CLI_FLAGS_COMMAND_H_
#define CLI_FLAGS_COMMAND_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"

namespace grouppath::cli {

// One flag or positional argument.
struct Flag {
  // "--alpha" or "-o,--output"; a positional argument has capitals and no dashes: "MODEL".
  std::string name;
  // Where the value goes. It is left as it is when the flag is absent, so it holds the default.
  // A bool is a switch. A vector takes values with commas between them, and may be repeated.
  std::variant<bool*, int*, int64_t*, double*, std::string*, std::optional<int>*,
               std::optional<int64_t>*, std::optional<double>*, std::vector<double>*,
               std::vector<std::string>*>
      value;
  // Stands for the value in --help, as in "FILE".
  std::string placeholder;
  std::string help;
  // The environment variable that gives the value when the flag is absent.
  std::string environment;
  // If not empty, the only values allowed.
  std::vector<std::string> choices;
  bool required = false;
};

// Flags that --help lists under one heading.
struct FlagGroup {
  std::string heading;
  std::vector<Flag> flags;
};

// A subcommand, as data. Only command_line.cc includes CLI11, which is slow to compile.
struct Command {
  std::string name;
  // One line, for the list of subcommands and the top of --help.
  std::string summary;
  // Whole command lines, for the end of --help.
  std::vector<std::string> examples;
  std::vector<FlagGroup> groups;
  // Runs once the flags are parsed, and owns what they point to. An error's message goes to
  // standard error, and its code decides the exit status: see command_line.h.
  std::function<absl::Status()> run;
};

// Each is in the file of its name.
Command FitCommand();
Command PredictCommand();
Command AssessCommand();
Command RefitCommand();
Command ShowCommand();
Command ListCommand();
Command WatchCommand();
Command CancelCommand();
Command ExportCommand();
Command ImportCommand();
Command DeleteCommand();
Command ServeCommand();
Command TokenCommand();

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_COMMAND_H_
