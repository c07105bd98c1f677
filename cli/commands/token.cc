#include <memory>
#include <string>

#include "cli/flags/command.h"
#include "cli/output/terminal.h"
#include "model/common/status_macros.h"
#include "server/access/tokens.h"

namespace grouppath::cli {
namespace {

struct TokenFlags {
  std::string tokens;
  std::string tenant = server::kDefaultTenant;
  bool read_only = false;
};

absl::Status MakeToken(const TokenFlags& flags) {
  ASSIGN_OR_RETURN(
      const std::string token,
      server::AddToken(flags.tokens, flags.tenant,
                       flags.read_only ? server::Access::kRead : server::Access::kWrite));
  Print(token + "\n");
  Note("Added its hash to " + flags.tokens + ". The token cannot be shown again.");
  return absl::OkStatus();
}

}  // namespace

Command TokenCommand() {
  auto flags = std::make_shared<TokenFlags>();
  return {
      .name = "token",
      .summary = "Makes a token for a server, and prints it.",
      .examples = {"grouppath token --tokens tokens.txt --tenant genomics",
                   "grouppath token --tokens tokens.txt --tenant genomics --read-only"},
      .groups = {{"Token",
                  {{.name = "--tokens",
                    .value = &flags->tokens,
                    .placeholder = "FILE",
                    .help = "The server's file of token hashes. It is created if missing.",
                    .environment = "GROUPPATH_TOKENS",
                    .required = true},
                   {"--tenant", &flags->tenant, "NAME", "Whose data, fits and models it reaches."},
                   {"--read-only", &flags->read_only, "", "Let it only read and predict."}}}},
      .run = [flags] { return MakeToken(*flags); }};
}

}  // namespace grouppath::cli
