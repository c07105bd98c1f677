// The grouppath service, on ports or embedded in its caller's process.

#ifndef GROUPPATH_SERVER_SERVER_H_
#define GROUPPATH_SERVER_SERVER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace grouppath::server {

struct ServerOptions;  // In server/options.h.

// Any thread may call any method.
class Server {
 public:
  // Opens the store, starts the workers and listens. A bad option is INVALID_ARGUMENT.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);

  // Starts a silent service that opens no port and runs only the fits submitted through it. Any
  // number of them may share `store` with each other and with servers. A server runs the fits that
  // one of them leaves unfinished, whether it stopped or died.
  static absl::StatusOr<std::unique_ptr<Server>> StartEmbedded(const std::string& store);

  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  // Stops at once, and puts unfinished fits back in the store's queue.
  ~Server();

  // A channel that needs no network. It must not be used once the server is destroyed.
  [[nodiscard]] std::shared_ptr<grpc::Channel> InProcessChannel() const;

  // HOST:PORT, with the port that was chosen for port 0. Empty if it is not listening.
  [[nodiscard]] std::string GrpcAddress() const;
  [[nodiscard]] std::string HttpAddress() const;

  // Whether the fit with this id has not ended, and no live process runs it or has reserved it.
  // False if the store cannot be read.
  [[nodiscard]] bool IsUnattended(const std::string& fit) const;

  // Reports not ready, gives running fits the drain time to finish, puts the rest back in the
  // queue, ends the streams with a status that clients retry, and closes the ports.
  void Drain();

 private:
  struct Parts;
  static absl::StatusOr<std::unique_ptr<Server>> StartParts(const ServerOptions& options);
  explicit Server(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_SERVER_H_
