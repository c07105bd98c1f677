#include "server/net/address.h"

#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "model/common/text.h"

namespace grouppath::server {
namespace {

bool IsLoopback(const addrinfo& entry) {
  if (entry.ai_family == AF_INET) {
    return ntohl(reinterpret_cast<const sockaddr_in*>(entry.ai_addr)->sin_addr.s_addr) >> 24 == 127;
  }
  return entry.ai_family == AF_INET6 &&
         IN6_IS_ADDR_LOOPBACK(&reinterpret_cast<const sockaddr_in6*>(entry.ai_addr)->sin6_addr);
}

}  // namespace

std::string Address::WithPort(int bound_port) const {
  return absl::StrCat(absl::StrContains(host, ':') ? "[" + host + "]" : host, ":", bound_port);
}

absl::StatusOr<Address> ParseAddress(const char* flag, const std::string& text) {
  Address address;
  const std::size_t colon = text.rfind(':');
  if (colon == std::string::npos || !absl::SimpleAtoi(text.substr(colon + 1), &address.port) ||
      address.port < 0 || address.port > 65535) {
    return absl::InvalidArgumentError(absl::StrCat(
        flag, " is ", Quote(text), ", but must be HOST:PORT, with a port from 0 to 65535, or off"));
  }
  address.host = colon == 0 ? "0.0.0.0" : text.substr(0, colon);
  if (address.host.front() == '[' && address.host.back() == ']') {
    address.host = address.host.substr(1, address.host.size() - 2);
  }

  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(address.host.c_str(), nullptr, &hints, &found); error != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " has the host ", Quote(address.host), ": ", gai_strerror(error)));
  }
  address.loopback = true;
  for (const addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
    address.loopback &= IsLoopback(*entry);
  }
  freeaddrinfo(found);
  return address;
}

}  // namespace grouppath::server
