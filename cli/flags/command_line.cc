#include "cli/flags/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <new>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "cli/flags/flag_value.h"
#include "cli/flags/spelling.h"
#include "cli/output/terminal.h"
#include "model/common/status_macros.h"
#include "tables/safe_text.h"

namespace grouppath::cli {
namespace {

constexpr size_t kFlagColumnWidth = 32;
constexpr size_t kHelpColumnWidth = 48;

std::string Wrap(const std::string& text) {
  std::string wrapped;
  size_t column = 0;
  for (const absl::string_view word : absl::StrSplit(text, ' ')) {
    const size_t width = DisplayWidth(std::string(word));
    if (column > 0) {
      const bool fits = column + 1 + width <= kHelpColumnWidth;
      wrapped += fits ? ' ' : '\n';
      column = fits ? column + 1 : 0;
    }
    absl::StrAppend(&wrapped, word);
    column += width;
  }
  return wrapped;
}

std::string Examples(const std::vector<std::string>& examples) {
  return absl::StrCat("Example", examples.size() == 1 ? "" : "s", ":\n  ",
                      absl::StrJoin(examples, "\n  "));
}

// CLI11 only collects the words. SetFlag converts them, so that each error reads alike.
void Declare(const Command& command, CLI::App& app) {
  CLI::App& subcommand = *app.add_subcommand(command.name, command.summary);
  subcommand.group("Commands")->footer(Examples(command.examples));
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) {
      const std::string help = Wrap(FlagHelp(flag));
      CLI::Option* option = nullptr;
      if (std::holds_alternative<bool*>(flag.value)) {
        option = subcommand.add_flag(flag.name, help);
      } else {
        option = subcommand.add_option(flag.name, CLI::callback_t(), help);
        const bool positional = !flag.name.starts_with('-');
        option->option_text(positional ? " " : flag.placeholder);
        if (!positional) option->take_all();
      }
      option->group(group.heading)->required(flag.required && flag.environment.empty());
    }
  }
}

absl::Status Unexpected(const std::string& word, const Command& command) {
  if (!word.starts_with('-') || word == "-") {
    return absl::InvalidArgumentError(absl::StrCat("unexpected argument ", tables::Quoted(word),
                                                   "; a list takes commas and no spaces"));
  }
  std::vector<std::string> known;
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) known.push_back(LongName(flag));
  }
  const std::string flag = word.substr(0, word.find('='));
  return absl::InvalidArgumentError(
      absl::StrCat(command.name, " has no flag ", flag, DidYouMean(flag, known)));
}

absl::Status SetFlags(const Command& command, const CLI::App& parsed) {
  for (const std::string& word : parsed.remaining()) {
    if (word != "--") return Unexpected(word, command);
  }
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) {
      RETURN_IF_ERROR(SetFlag(flag, parsed.get_option(LongName(flag))->results()));
    }
  }
  return absl::OkStatus();
}

absl::Status BadUsage(absl::string_view cause, const CLI::App& app) {
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  return absl::InvalidArgumentError(
      absl::StrCat(cause, absl::EndsWith(cause, "?") ? "" : ".", " See `grouppath ",
                   chosen.empty() ? "" : chosen[0]->get_name() + " ", "--help`."));
}

absl::Status Run(int argc, char** argv, const std::vector<Command>& commands) {
  CLI::App app("Fits certified group-penalised multiresponse and multinomial regression paths.",
               "grouppath");
  app.get_formatter()->column_width(kFlagColumnWidth);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("Positionals", "Arguments");
  app.set_help_flag("-h,--help", "Prints this help.");
  app.set_version_flag("--version", "grouppath " GROUPPATH_VERSION, "Prints the version.");
  app.allow_extras()->require_subcommand(0, 1);
  for (const Command& command : commands) Declare(command, app);
  app.footer(Examples({"grouppath fit wine.csv --target cultivar --cv 10 --name wine",
                       "grouppath predict wine new-wines.csv", "grouppath fit --help"}));
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    std::ostringstream text;
    app.exit(help_or_version, text);
    Print(absl::StrReplaceAll(text.str(), {{"\n\n\n", "\n\n"}}));
    return absl::OkStatus();
  } catch (const CLI::ParseError& error) {
    return BadUsage(error.what(), app);
  }

  std::vector<std::string> names;
  names.reserve(commands.size());
  for (const Command& command : commands) names.push_back(command.name);
  if (const std::vector<std::string> words = app.remaining(); !words.empty()) {
    if (words[0].starts_with('-')) return BadUsage("flags go after the command", app);
    return BadUsage(
        absl::StrCat("there is no command ", tables::Quoted(words[0]), DidYouMean(words[0], names)),
        app);
  }
  for (const Command& command : commands) {
    if (!app.got_subcommand(command.name)) continue;
    const absl::Status status = SetFlags(command, *app.get_subcommand(command.name));
    return status.ok() ? command.run() : BadUsage(status.message(), app);
  }
  return BadUsage("give a command: " + absl::StrJoin(names, ", "), app);
}

}  // namespace

int RunCommandLine(int argc, char** argv, const std::vector<Command>& commands) {
  // A reader that leaves, as `head` does, or a limit on file size must not end a fit half way.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  absl::Status status;
  try {
    status = Run(argc, argv, commands);
  } catch (const std::bad_alloc&) {
    status = absl::ResourceExhaustedError("out of memory");
  }
  status.Update(OutputStatus());
  if (status.ok()) return 0;
  if (!status.message().empty()) Complain(std::string(status.message()));
  const bool bad_input = absl::IsInvalidArgument(status) || absl::IsNotFound(status) ||
                         absl::IsOutOfRange(status) || absl::IsFailedPrecondition(status);
  return bad_input ? 2 : 1;
}

}  // namespace grouppath::cli
