#include "server/rpc/call_threads.h"

#include <utility>

#include "server/rpc/message_stream.h"
#include "server/rpc/methods.h"
#include "server/runtime/refusal.h"
#include "server/runtime/threads.h"

namespace grouppath::server {
namespace {

// With fewer, threads are started and ended all the time under load.
constexpr int kMostIdleThreads = 16;
// Some are left for refusing calls, and for health checks, when every place is taken.
constexpr int kMostThreads = kMaxCalls + kMaxAnonymousCalls + 256;

void Refuse(GrpcCall& wire, const absl::Status& status) {
  Patience patience({.idle = absl::Seconds(1)});
  wire.Finish(status, {}, patience);
}

}  // namespace

CallThreads::CallThreads(Dispatcher& dispatcher, Tickets& tickets, grpc::ServerBuilder& builder)
    : dispatcher_(dispatcher), tickets_(tickets), arrivals_(builder.AddCompletionQueue()) {
  builder.RegisterAsyncGenericService(&service_);
}

absl::Status CallThreads::Start() {
  const MonitorLock lock(monitor_);
  if (!AddThread()) return absl::UnavailableError("cannot start a thread");
  new GrpcCall(service_, *arrivals_);
  return absl::OkStatus();
}

void CallThreads::Stop() {
  const MonitorLock lock(monitor_);
  if (!std::exchange(stopping_, true)) arrivals_->Shutdown();
  monitor_.Await([this] { return threads_ == 0; });
}

bool CallThreads::AddThread() {
  if (threads_ >= kMostThreads || !StartThread([this] { Serve(); })) return false;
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
    Carry(*call, relieved);
    call.reset();
    const MonitorLock lock(monitor_);
    if (idle_ >= kMostIdleThreads) break;
    ++idle_;
  }
  const MonitorLock lock(monitor_);
  --threads_;
  monitor_.NotifyAll();
}

void CallThreads::Carry(GrpcCall& wire, bool relieved) {
  if (const absl::Status begun = wire.Begin(tickets_); !begun.ok()) return Refuse(wire, begun);
  if (!relieved) {
    dispatcher_.service.core.metrics.LimitRefused("threads");
    return Refuse(
        wire,
        RefuseForNow("threads", "this replica has no thread for another call; try again later"));
  }
  const Method* const method = FindMethod(wire.Path());
  if (method == nullptr) {
    return Refuse(wire, absl::UnimplementedError("this server has no such method"));
  }

  OpenCall open(dispatcher_, *method->call, Port::kGrpc, std::string(wire.Header("authorization")),
                wire.OnConnection());
  MessageStream messages(wire, open, *method->shape);
  const absl::Status status = open.Run({[&](auto& request) { return messages.Read(request); },
                                        [&](const auto& reply) { return messages.Write(reply); },
                                        [&] { return wire.HasGone(); }});
  open.End(status);
  if (wire.MustAwaitEnd()) {
    if (open.HoldsTenantPlace()) {
      wire.DiscardRest();
    } else if (refused_discards_.try_acquire()) {
      wire.DiscardRest();
      refused_discards_.release();
    }
  }
  wire.Finish(status, messages.OnlyReply(), open.patience());
}

}  // namespace grouppath::server
