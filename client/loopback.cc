#include "client/loopback.h"

#include <arpa/inet.h>
#include <netinet/in.h>

#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"

namespace grouppath::client {

bool IsLoopback(absl::string_view address) {
  // As in dns:///localhost:50051. Without a slash, npos + 1 is 0.
  address.remove_prefix(address.rfind('/') + 1);
  for (const char* scheme : {"dns:", "ipv4:", "ipv6:"}) absl::ConsumePrefix(&address, scheme);
  address = address.substr(0, address.rfind(':'));
  const std::string host = absl::AsciiStrToLower(
      absl::StripSuffix(absl::StripSuffix(absl::StripPrefix(address, "["), "]"), "."));
  if (host == "localhost" || absl::EndsWith(host, ".localhost")) return true;

  // An IPv4 address is read in its IPv6 form. To connect to 0.0.0.0 or :: is to connect here.
  in6_addr ip{};
  const std::string text = absl::StrContains(host, ':') ? host : "::ffff:" + host;
  if (inet_pton(AF_INET6, text.c_str(), &ip) != 1) return false;
  if (!IN6_IS_ADDR_V4MAPPED(&ip)) return IN6_IS_ADDR_LOOPBACK(&ip) || IN6_IS_ADDR_UNSPECIFIED(&ip);
  const in_addr_t ipv4 = ntohl(ip.s6_addr32[3]);
  return ipv4 >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET || ipv4 == INADDR_ANY;
}

}  // namespace grouppath::client
