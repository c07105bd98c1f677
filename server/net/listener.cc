#include "server/net/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"

namespace grouppath::server {
namespace {

// Between attempts to accept again. Callers wait in the backlog meanwhile.
constexpr absl::Duration kAcceptPause = absl::Milliseconds(100);

absl::Status SocketError(int number) {
  return absl::UnavailableError(std::generic_category().message(number));
}

void SetSocketOption(int descriptor, int level, int name, int value) {
  setsockopt(descriptor, level, name, &value, sizeof value);
}

in_port_t& PortOf(sockaddr& address) {
  return address.sa_family == AF_INET6 ? reinterpret_cast<sockaddr_in6&>(address).sin6_port
                                       : reinterpret_cast<sockaddr_in&>(address).sin_port;
}

}  // namespace

Listener::Listener(Address address, std::atomic<int>& deaf, Accept accept)
    : address_(std::move(address)),
      deaf_(deaf),
      accept_(std::move(accept)),
      alarm_(eventfd(0, EFD_CLOEXEC)) {}

absl::StatusOr<std::unique_ptr<Listener>> Listener::Start(const Address& address,
                                                          std::atomic<int>& deaf, Accept accept) {
  std::unique_ptr<Listener> self(new Listener(address, deaf, std::move(accept)));
  if (self->alarm_.Descriptor() < 0) return SocketError(errno);
  RETURN_IF_ERROR(self->Bind());
  self->thread_ = std::jthread([&self = *self](const std::stop_token& stop) { self.Run(stop); });
  return self;
}

absl::Status Listener::Bind() {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(address_.host.c_str(), "0", &hints, &found); error != 0) {
    return absl::UnavailableError(gai_strerror(error));
  }
  const absl::Cleanup release = [&] { freeaddrinfo(found); };
  std::vector<std::unique_ptr<Socket>> bound;
  int error = 0;
  for (addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
    const int descriptor = socket(entry->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    auto listening = std::make_unique<Socket>(descriptor);
    SetSocketOption(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
    if (entry->ai_family == AF_INET6) SetSocketOption(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    PortOf(*entry->ai_addr) = htons(address_.port);
    // A machine may lack one kind of address that the host has, such as IPv6.
    if (bind(descriptor, entry->ai_addr, entry->ai_addrlen) != 0 ||
        listen(descriptor, SOMAXCONN) != 0) {
      error = errno;
      continue;
    }
    if (address_.port == 0 && getsockname(descriptor, entry->ai_addr, &entry->ai_addrlen) == 0) {
      address_.port = ntohs(PortOf(*entry->ai_addr));
    }
    bound.push_back(std::move(listening));
  }
  if (bound.empty()) return SocketError(error);
  sockets_ = std::move(bound);
  return absl::OkStatus();
}

absl::Status Listener::AcceptWaiting() {
  if (sockets_.empty()) return Bind();
  for (const auto& listening : sockets_) {
    const int descriptor =
        accept4(listening->Descriptor(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    const int error = errno;
    if (descriptor >= 0) {
      SetSocketOption(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
      accept_(descriptor);
    } else if (error == EMFILE || error == ENFILE || error == ENOBUFS || error == ENOMEM) {
      return SocketError(error);
    } else if (error == EINVAL) {
      // The socket no longer listens. Any other error is that of one connection: see accept(2).
      sockets_.clear();
      return SocketError(error);
    }
  }
  return absl::OkStatus();
}

void Listener::Run(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { eventfd_write(alarm_.Descriptor(), 1); });
  for (bool was_deaf = false; !stop.stop_requested();) {
    const absl::Status status = CatchExceptions([&] {
      std::vector<pollfd> sources = {{.fd = alarm_.Descriptor(), .events = POLLIN}};
      for (const auto& listening : sockets_) sources.emplace_back(listening->Descriptor(), POLLIN);
      if (was_deaf) {
        absl::SleepFor(kAcceptPause);
      } else {
        poll(sources.data(), sources.size(), -1);
      }
      return AcceptWaiting();
    });
    if (status.ok() != was_deaf) continue;
    was_deaf = !status.ok();
    deaf_ += was_deaf ? 1 : -1;
    Log(was_deaf ? Severity::kError : Severity::kInfo,
        was_deaf ? "cannot accept connections" : "accepting connections again",
        {{"port", address_.port}, {"cause", status.message()}});
  }
}

}  // namespace grouppath::server
