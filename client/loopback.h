#ifndef CLIENT_LOOPBACK_H_
#define CLIENT_LOOPBACK_H_

#include "absl/strings/string_view.h"

namespace grouppath::client {

// Whether HOST:PORT, with or without one of gRPC's schemes, always means this machine.
bool IsLoopback(absl::string_view address);

}  // namespace grouppath::client

#endif  // CLIENT_LOOPBACK_H_
