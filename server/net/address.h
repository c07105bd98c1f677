// The addresses that the server listens on.

#ifndef SERVER_NET_ADDRESS_H_
#define SERVER_NET_ADDRESS_H_

#include <string>

#include "absl/status/statusor.h"

namespace grouppath::server {

enum class Port { kGrpc, kHttp };

struct Address {
  // HOST:PORT, with brackets around an IPv6 host.
  [[nodiscard]] std::string WithPort(int bound_port) const;

  std::string host;
  int port = 0;
  // Whether everything that the host resolves to is on this machine only.
  bool loopback = false;
};

// Parses HOST:PORT, [IPV6]:PORT or :PORT, which is every interface. The error names `flag`.
absl::StatusOr<Address> ParseAddress(const char* flag, const std::string& text);

}  // namespace grouppath::server

#endif  // SERVER_NET_ADDRESS_H_
