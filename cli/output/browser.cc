#include "cli/output/browser.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace grouppath::cli {

std::string FitLink(const std::string& address, bool tls, const std::string& fit) {
  const bool everywhere = address.starts_with("0.0.0.0:") || address.starts_with("[::]:");
  std::string link = absl::StrCat(
      tls ? "https://" : "http://",
      everywhere ? "localhost" + address.substr(address.rfind(':')) : address, "/#/fits/");
  for (const unsigned char byte : fit) {
    const bool plain = absl::ascii_isalnum(byte) || byte == '-' || byte == '_' || byte == '.';
    link += plain ? std::string(1, byte) : absl::StrFormat("%%%02X", byte);
  }
  return link;
}

void OpenInBrowser(const std::string& link) {
  // The browser outlives the server, so it gets none of its sockets, blocked signals or Ctrl-C.
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK);

  const std::array<const char*, 6> words = {
      "sh", "-c",         R"("${BROWSER:-xdg-open}" "$1" </dev/null >/dev/null 2>&1 &)",
      "sh", link.c_str(), nullptr};
  if (pid_t shell = 0; posix_spawn(&shell, "/bin/sh", &files, &attributes,
                                   const_cast<char* const*>(words.data()), environ) == 0) {
    waitpid(shell, nullptr, 0);
  }
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
}

}  // namespace grouppath::cli
