#include "server/net/socket.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "absl/time/clock.h"

namespace grouppath::server {
namespace {

// Long enough for a reply to cross any network, and be acknowledged.
constexpr absl::Duration kLinger = absl::Seconds(1);
// More than the sockets' buffers hold, so a peer that has stopped sending is read to its end.
constexpr std::size_t kLingerBytes = 16 << 20;

}  // namespace

Socket::~Socket() {
  SSL_free(tls_);
  close(descriptor_);
}

bool Socket::StartTls(SSL_CTX& context, absl::Time deadline) {
  tls_ = SSL_new(&context);
  if (tls_ == nullptr || SSL_set_fd(tls_, descriptor_) != 1) return false;
  while (true) {
    const std::optional<std::size_t> done = Moved(SSL_accept(tls_), POLLIN);
    if (done > 0U) return true;
    if (!done || !Await(deadline)) return false;
  }
}

std::optional<std::size_t> Socket::Moved(std::ptrdiff_t result, short event) {
  if (result > 0) return result;
  if (tls_ == nullptr) {
    wanted_ = event;
    if (result < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
    return std::nullopt;
  }
  const int error = SSL_get_error(tls_, static_cast<int>(result));
  ERR_clear_error();
  wanted_ = error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
  if (error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE) return 0;
  return std::nullopt;
}

std::optional<std::size_t> Socket::Read(std::span<char> bytes) {
  return Moved(tls_ != nullptr ? SSL_read(tls_, bytes.data(), static_cast<int>(bytes.size()))
                               : read(descriptor_, bytes.data(), bytes.size()),
               POLLIN);
}

std::optional<std::size_t> Socket::Write(std::string_view bytes) {
  return Moved(tls_ != nullptr ? SSL_write(tls_, bytes.data(), static_cast<int>(bytes.size()))
                               : write(descriptor_, bytes.data(), bytes.size()),
               POLLOUT);
}

bool Socket::Await(absl::Time deadline) {
  const absl::Duration left = deadline - absl::Now();
  if (left <= absl::ZeroDuration()) return false;
  pollfd entry{.fd = descriptor_, .events = wanted_};
  const timespec timeout = absl::ToTimespec(left);
  return ppoll(&entry, 1, &timeout, nullptr) != 0;
}

bool Socket::AwaitFirstBytes(absl::Time deadline) {
  wanted_ = POLLIN;
  char first = 0;
  return Await(deadline) && recv(descriptor_, &first, 1, MSG_PEEK) > 0;
}

bool Socket::HasGone() const {
  pollfd entry{.fd = descriptor_, .events = POLLRDHUP};
  return poll(&entry, 1, 0) > 0;
}

void Socket::Linger() {
  if (tls_ != nullptr) SSL_shutdown(tls_);
  shutdown(descriptor_, SHUT_WR);
  const absl::Time deadline = absl::Now() + kLinger;
  std::array<char, 16 << 10> bytes;
  wanted_ = POLLIN;
  for (std::size_t total = 0; total < kLingerBytes && Await(deadline);) {
    const ssize_t count = read(descriptor_, bytes.data(), bytes.size());
    if (count <= 0) return;
    total += count;
  }
}

void Socket::Cut() const { shutdown(descriptor_, SHUT_RDWR); }

}  // namespace grouppath::server
