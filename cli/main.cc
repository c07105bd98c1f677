#include "cli/flags/command.h"
#include "cli/flags/command_line.h"
#include "cli/service/signals.h"

int main(int argc, char** argv) {
  namespace cli = grouppath::cli;
  cli::HeedSignalsAsProcessOne();
  return cli::RunCommandLine(argc, argv,
                             {
                                 cli::FitCommand(),
                                 cli::PredictCommand(),
                                 cli::AssessCommand(),
                                 cli::ShowCommand(),
                                 cli::RefitCommand(),
                                 cli::ListCommand(),
                                 cli::WatchCommand(),
                                 cli::CancelCommand(),
                                 cli::ExportCommand(),
                                 cli::ImportCommand(),
                                 cli::DeleteCommand(),
                                 cli::ServeCommand(),
                                 cli::TokenCommand(),
                             });
}
