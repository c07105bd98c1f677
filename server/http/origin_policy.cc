#include "server/http/origin_policy.h"

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "model/common/text.h"

namespace grouppath::server::http {
namespace {

std::string WithoutPort(const std::string& host) {
  const std::size_t last = host.find_last_not_of("0123456789");
  return last != std::string::npos && host[last] == ':' ? host.substr(0, last) : host;
}

// A foreign site can point its own name at this server, but cannot make an address its own.
bool IsAddress(const std::string& host) {
  in6_addr parsed;
  if (host.starts_with('[') && host.ends_with(']')) {
    return inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &parsed) == 1;
  }
  return inet_pton(AF_INET, host.c_str(), &parsed) == 1;
}

bool IsHost(const std::string& text) {
  constexpr char kLetters[] = "abcdefghijklmnopqrstuvwxyz0123456789.-_";
  return IsAddress(text) || (!text.empty() && text.find_first_not_of(kLetters) == text.npos);
}

// The host and port of a web origin; empty for anything else.
std::string Authority(absl::string_view origin) {
  const bool web =
      absl::ConsumePrefix(&origin, "http://") || absl::ConsumePrefix(&origin, "https://");
  return web ? std::string(origin) : "";
}

bool Lists(const std::vector<std::string>& list, const std::string& item) {
  return std::ranges::find(list, item) != list.end();
}

}  // namespace

absl::StatusOr<OriginPolicy> OriginPolicy::Of(const ServerOptions& options, const Address& own) {
  OriginPolicy policy;
  policy.hosts_ = {"localhost", absl::AsciiStrToLower(own.host)};
  for (const std::string& host : options.allow_host) {
    if (IsHost(policy.hosts_.emplace_back(absl::AsciiStrToLower(host))) || host == "*") continue;
    return absl::InvalidArgumentError(
        absl::StrCat("--allow-host has ", Quote(host),
                     ", but takes names without a scheme or port, such as fits.example.org, or *"));
  }
  for (const std::string& origin : options.allow_origin) {
    const std::string& lower = policy.origins_.emplace_back(absl::AsciiStrToLower(origin));
    if (IsHost(WithoutPort(Authority(lower)))) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("--allow-origin has ", Quote(origin),
                     ", but takes origins without a path, such as https://lab.example.org:3000"));
  }
  return policy;
}

absl::Status OriginPolicy::Check(const std::string& host, const std::string& origin) const {
  const std::string authority = absl::AsciiStrToLower(host);
  const std::string name = WithoutPort(authority);
  if (!IsAddress(name) && !Lists(hosts_, name) && !Lists(hosts_, "*")) {
    return absl::PermissionDeniedError(absl::StrCat(
        "the Host header is ", Quote(host), ", which the server's --allow-host does not list"));
  }
  // Either scheme will do, since a proxy may have ended TLS.
  const std::string lower = absl::AsciiStrToLower(origin);
  const bool own = !authority.empty() && Authority(lower) == authority;
  if (origin.empty() || own || Lists(origins_, lower)) return absl::OkStatus();
  return absl::PermissionDeniedError(absl::StrCat("the Origin header is ", Quote(origin),
                                                  ", which is not the host ", Quote(host),
                                                  " nor in the server's --allow-origin"));
}

absl::Status CheckSite(const std::string& site) {
  // Another port of this host counts as the same site, but is another origin.
  if (site != "cross-site" && site != "same-site") return absl::OkStatus();
  return absl::PermissionDeniedError(
      "another site's page made this request, and it has no Origin header for --allow-origin");
}

}  // namespace grouppath::server::http
