#include "cli/flags/command.h"
#include "cli/flags/command_line.h"
#include "cli/service/signals.h"
#include "server/runtime/machine.h"
#include "tables/memory.h"

int main(int argc, char** argv) {
  namespace cli = grouppath::cli;
  cli::HeedSignalsAsProcessOne();
  grouppath::tables::SetMemory(grouppath::server::MeasureMachine().memory_bytes);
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
