#include "server/access/tokens.h"

#include <fcntl.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/runtime/read_file.h"

namespace grouppath::server {
namespace {

// A token has 256 random bits, so a plain hash protects it, and looking one up reveals nothing.
std::string Hash(absl::string_view token) {
  std::string digest(SHA256_DIGEST_LENGTH, '\0');
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(),
         reinterpret_cast<unsigned char*>(digest.data()));
  return absl::BytesToHexString(digest);
}

bool IsHash(const std::string& word) {
  return word.size() == std::size_t{2} * SHA256_DIGEST_LENGTH &&
         std::ranges::all_of(word, absl::ascii_isxdigit);
}

bool IsTenant(const std::string& word) {
  return !word.empty() && word.size() <= 64 && std::ranges::all_of(word, [](char letter) {
    return absl::ascii_isalnum(letter) || absl::StrContains("._-@", letter);
  });
}

}  // namespace

absl::Status Tokens::Reload() {
  if (!Required()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::string text, ReadFile("--tokens", file_));
  absl::flat_hash_map<std::string, Grant> grants;
  int number = 0;
  for (const absl::string_view line :
       absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    const std::vector<std::string> words =
        absl::StrSplit(line.substr(0, line.find('#')), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty()) continue;
    // The line is not quoted, since it may hold a token by mistake.
    const auto refuse = [&](const char* why) {
      return absl::InvalidArgumentError(absl::StrCat(file_, ", line ", number, ": ", why));
    };
    if (words.size() != 3 || !IsHash(words[0]) || !IsTenant(words[1]) ||
        (words[2] != "read" && words[2] != "write")) {
      return refuse(
          "expected a SHA-256 hash, a tenant, and read or write, as `grouppath token` writes");
    }
    const Grant grant{.tenant = words[1],
                      .access = words[2] == "read" ? Access::kRead : Access::kWrite};
    if (!grants.emplace(absl::AsciiStrToLower(words[0]), grant).second) {
      return refuse("an earlier line has the same hash");
    }
  }
  const MonitorLock lock(monitor_);
  by_hash_ = std::move(grants);
  return absl::OkStatus();
}

absl::StatusOr<std::string> Tokens::Authorize(absl::string_view header, Access needed) {
  if (!Required()) return kDefaultTenant;
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, kScheme)) {
    return absl::UnauthenticatedError(
        "this server needs a token, as \"authorization: Bearer TOKEN\"");
  }
  const std::string hash = Hash(absl::StripAsciiWhitespace(header.substr(kScheme.size())));
  const MonitorLock lock(monitor_);
  const auto grant = by_hash_.find(hash);
  if (grant == by_hash_.end()) return absl::UnauthenticatedError("the token is not valid");
  if (grant->second.access < needed) {
    return absl::PermissionDeniedError("the token may only read and predict");
  }
  return grant->second.tenant;
}

absl::StatusOr<std::string> AddToken(const std::string& file, const std::string& tenant,
                                     Access access) {
  if (!IsTenant(tenant)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--tenant is ", Quote(tenant), ", but must be 1 to 64 letters, digits or any of . _ - @"));
  }
  std::string separator;
  if (std::error_code absent; std::filesystem::exists(file, absent)) {
    // Refuses to add to a file of something else.
    RETURN_IF_ERROR(Tokens(file).Reload());
    ASSIGN_OR_RETURN(const std::string text, ReadFile("--tokens", file));
    if (!text.empty() && text.back() != '\n') separator = "\n";
  }

  std::string secret(32, '\0');
  if (RAND_bytes(reinterpret_cast<unsigned char*>(secret.data()), secret.size()) != 1) {
    return absl::InternalError("the system has no source of random numbers");
  }
  std::string token = "gp_" + absl::WebSafeBase64Escape(secret);
  const std::string line = absl::StrCat(separator, Hash(token), " ", tenant,
                                        access == Access::kRead ? " read\n" : " write\n");
  const int descriptor = open(file.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  const bool written = descriptor >= 0 &&
                       write(descriptor, line.data(), line.size()) == std::ssize(line) &&
                       fsync(descriptor) == 0;
  const std::string cause = std::generic_category().message(errno);
  if (descriptor >= 0) close(descriptor);
  if (written) return token;
  return absl::InvalidArgumentError(absl::StrCat("cannot write ", file, ": ", cause));
}

}  // namespace grouppath::server
