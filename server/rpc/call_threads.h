// Gives each gRPC call a thread for as long as it lasts, and carries it to the table of calls.

#ifndef SERVER_RPC_CALL_THREADS_H_
#define SERVER_RPC_CALL_THREADS_H_

#include <memory>
#include <semaphore>

#include "grpcpp/server_builder.h"
#include "server/calls/dispatcher.h"
#include "server/rpc/grpc_call.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// gRPC's generated service would take in and parse anyone's request before its token was checked,
// so calls come through its generic service instead.
class CallThreads {
 public:
  CallThreads(Dispatcher& dispatcher, Tickets& tickets, grpc::ServerBuilder& builder);

  // Call these after the server has started, and after it has shut down. Stop waits for the
  // threads.
  absl::Status Start();
  void Stop();

 private:
  // Refused calls whose requests are being thrown away. Each holds a thread, and no place.
  static constexpr int kMaxRefusedDiscards = 64;

  bool AddThread() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  void Serve();
  void Carry(GrpcCall& wire, bool relieved);

  Dispatcher& dispatcher_;
  Tickets& tickets_;
  grpc::AsyncGenericService service_;
  const std::unique_ptr<grpc::ServerCompletionQueue> arrivals_;
  std::counting_semaphore<> refused_discards_{kMaxRefusedDiscards};

  Monitor monitor_;
  int threads_ ABSL_GUARDED_BY(monitor_) = 0;
  int idle_ ABSL_GUARDED_BY(monitor_) = 0;
  bool stopping_ ABSL_GUARDED_BY(monitor_) = false;
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_CALL_THREADS_H_
