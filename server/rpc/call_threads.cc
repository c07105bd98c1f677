#include "server/rpc/call_threads.h"

#include <algorithm>
#include <system_error>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "grouppath/v1/service.pb.h"
#include "server/runtime/exceptions.h"

namespace grouppath::server {
namespace {

// With fewer, threads are started and ended all the time under load.
constexpr int kMostIdleThreads = 16;

// The method of the API that a path names, or null.
const google::protobuf::MethodDescriptor* FindMethod(absl::string_view path) {
  static const auto& api = *v1::GetFitRequest::descriptor()->file()->service(0);
  static const std::string& prefix = *new std::string(absl::StrCat("/", api.full_name(), "/"));
  return absl::ConsumePrefix(&path, prefix) ? api.FindMethodByName(std::string(path)) : nullptr;
}

}  // namespace

CallThreads::CallThreads(Dispatcher& dispatcher, grpc::ServerBuilder& builder)
    : dispatcher_(dispatcher), arrivals_(builder.AddCompletionQueue()) {
  builder.RegisterAsyncGenericService(&service_);
}

void CallThreads::Start() {
  const MonitorLock lock(monitor_);
  new GrpcCall(service_, *arrivals_);
  AddThread();
}

void CallThreads::Stop() {
  const MonitorLock lock(monitor_);
  if (!std::exchange(stopping_, true)) arrivals_->Shutdown();
  monitor_.Await([this] { return threads_ == 0; });
}

bool CallThreads::AddThread() {
  if (threads_ >= kMaxGrpcCalls) return false;
  try {
    std::thread([this] { Serve(); }).detach();
  } catch (const std::system_error&) {
    return false;
  }
  ++threads_;
  ++idle_;
  return true;
}

// One thread is always left waiting for the next call. If there can be no other, it refuses this
// one.
void CallThreads::Serve() {
  void* tag = nullptr;
  for (bool arrived = false; arrivals_->Next(&tag, &arrived);) {
    std::unique_ptr<GrpcCall> call(static_cast<GrpcCall*>(tag));
    if (!arrived) continue;
    bool relieved = false;
    {
      const MonitorLock lock(monitor_);
      if (!stopping_) new GrpcCall(service_, *arrivals_);
      relieved = --idle_ > 0 || AddThread();
    }
    call->Finish(relieved ? Carry(*call)
                          : absl::ResourceExhaustedError(
                                "this replica has no thread for another call; try again later"));
    call.reset();
    const MonitorLock lock(monitor_);
    if (idle_ >= kMostIdleThreads) break;
    ++idle_;
  }
  const MonitorLock lock(monitor_);
  --threads_;
  monitor_.NotifyAll();
}

absl::Status CallThreads::Carry(GrpcCall& wire) {
  const google::protobuf::MethodDescriptor* const method = FindMethod(wire.Path());
  const auto call = std::ranges::find_if(Calls(), [&](const Call& known) {
    return method != nullptr && method->name() == known.name;
  });
  if (call == Calls().end()) return absl::UnimplementedError("this server has no such method");

  OpenCall open(dispatcher_, *call, Port::kGrpc, std::string(wire.Header("authorization")));
  absl::Status status =
      open.Run({[&](auto& request) { return wire.Read(request, !method->client_streaming()); },
                [&](const auto& reply) { return wire.Write(reply, !method->server_streaming()); },
                [&] { return wire.HasGone(); }});
  if (wire.MustAwaitEnd() && (open.Authorized() || unauthorized_discards_.try_acquire())) {
    // Its watchdog needs a thread. If there is none, the status leaves without the wait.
    CatchExceptions([&] {
      wire.DiscardRest();
      return absl::OkStatus();
    }).IgnoreError();
    if (!open.Authorized()) unauthorized_discards_.release();
  }
  open.End(status);
  return status;
}

}  // namespace grouppath::server
