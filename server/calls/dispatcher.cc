#include "server/calls/dispatcher.h"

#include <utility>

#include "model/common/status_macros.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"
#include "server/store/jobs.h"
#include "server/store/models.h"

namespace grouppath::server {

OpenCall::OpenCall(Dispatcher& dispatcher, const Call& call, Port port, std::string authorization)
    : service_(dispatcher.service),
      call_(call),
      authorization_(std::move(authorization)),
      admission_(Admit(dispatcher, port)) {}

absl::Status OpenCall::Admit(Dispatcher& dispatcher, Port port) {
  Core& core = service_.core;
  if (port == Port::kHttp && !core.options.tls_client_ca.empty() && !core.tokens.Required()) {
    return absl::PermissionDeniedError(
        "this server admits callers by their certificates, which its HTTP port does not check; "
        "the dashboard needs --tokens as well");
  }
  if (call_.access) {
    ASSIGN_OR_RETURN(tenant_, core.tokens.Authorize(authorization_, *call_.access));
  }
  authorized_ = true;
  if (call_.holds != Holds::kNothing && port == Port::kHttp) {
    ASSIGN_OR_RETURN(stream_, dispatcher.http_streams.Take(tenant_));
  }
  if (call_.holds == Holds::kWatch) {
    ASSIGN_OR_RETURN(watcher_, core.watchers.Take(tenant_));
  }
  return absl::OkStatus();
}

absl::Status OpenCall::Resolve(google::protobuf::Message& request) {
  const auto& reflection = *request.GetReflection();
  const auto* const field = request.GetDescriptor()->field(0);
  const auto use_id = [&](const auto& found) {
    if (found.ok()) reflection.SetString(&request, field, found->id());
    return found.status();
  };
  Database& database = *service_.core.database;
  const std::string name = reflection.GetString(request, field);
  return field->name() == "fit" ? use_id(GetJob(database, tenant_, name))
                                : use_id(GetModel(database, tenant_, name));
}

absl::Status OpenCall::Run(const Transport& transport) {
  RETURN_IF_ERROR(admission_);
  return CatchExceptions([&] {
    return call_.handler.run({service_, service_.core, tenant_, authorization_, transport});
  });
}

void OpenCall::End(const absl::Status& status) {
  stream_.reset();
  watcher_.reset();
  service_.core.metrics.CallEnded(call_.name, status.code(), absl::Now() - start_);
  if (const std::optional<LimitMet> limit = LimitOf(status)) {
    service_.core.metrics.LimitRefused(limit->name);
  }
  // Only the service's own faults have messages that cannot quote users' data.
  if (absl::IsInternal(status) || absl::IsDataLoss(status)) {
    Log(Severity::kError, "call failed", {{"method", call_.name}, {"cause", status.message()}});
  } else if (!status.ok()) {
    Log(Severity::kDebug, "call refused",
        {{"method", call_.name}, {"code", absl::StatusCodeToString(status.code())}});
  }
}

}  // namespace grouppath::server
