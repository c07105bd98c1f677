// gRPC's own health and reflection services would take in requests of any size from anyone, and
// give each stream a thread for ever. Here they are calls like the others, under the same limits.

#include "server/rpc/methods.h"

#include <array>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "google/protobuf/descriptor.pb.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/status_macros.h"
#include "rpc/health.pb.h"
#include "rpc/reflection.pb.h"

namespace grouppath::server {
namespace {

namespace reflection = grpc::reflection::v1alpha;
using google::protobuf::FileDescriptor;
using google::protobuf::ServiceDescriptor;
using grpc::health::v1::HealthCheckRequest;
using grpc::health::v1::HealthCheckResponse;

// Readiness itself is probed a few times a second.
constexpr absl::Duration kHealthPoll = absl::Milliseconds(100);

const ServiceDescriptor* Api() { return v1::GetFitRequest::descriptor()->file()->service(0); }

std::array<const ServiceDescriptor*, 3> Services() {
  return {Api(), HealthCheckRequest::descriptor()->file()->service(0),
          reflection::ServerReflectionRequest::descriptor()->file()->service(0)};
}

HealthCheckResponse HealthOf(Service& service, const std::string& name) {
  HealthCheckResponse response;
  if (!name.empty() && name != Api()->full_name()) {
    response.set_status(HealthCheckResponse::SERVICE_UNKNOWN);
  } else {
    response.set_status(service.Ready().ok() ? HealthCheckResponse::SERVING
                                             : HealthCheckResponse::NOT_SERVING);
  }
  return response;
}

absl::Status CheckHealth(const Caller& caller) {
  HealthCheckRequest request;
  RETURN_IF_ERROR(caller.transport.read(request).status());
  const HealthCheckResponse response = HealthOf(caller.service, request.service());
  if (response.status() != HealthCheckResponse::SERVICE_UNKNOWN) {
    return caller.transport.send(response);
  }
  return absl::NotFoundError("this server has no such service");
}

absl::Status WatchHealth(const Caller& caller) {
  HealthCheckRequest request;
  RETURN_IF_ERROR(caller.transport.read(request).status());
  for (int sent = -1; !caller.transport.has_gone(); absl::SleepFor(kHealthPoll)) {
    const HealthCheckResponse response = HealthOf(caller.service, request.service());
    if (std::exchange(sent, response.status()) == response.status()) continue;
    RETURN_IF_ERROR(caller.transport.send(response));
  }
  return absl::CancelledError("the watcher has gone");
}

// Adds `file` and all that it imports, but for those in `added`.
void AddFiles(const FileDescriptor& file, std::set<const FileDescriptor*>& added,
              reflection::FileDescriptorResponse& response) {
  if (!added.insert(&file).second) return;
  google::protobuf::FileDescriptorProto proto;
  file.CopyTo(&proto);
  response.add_file_descriptor_proto(proto.SerializeAsString());
  for (int k = 0; k < file.dependency_count(); ++k) AddFiles(*file.dependency(k), added, response);
}

// No message here has extensions.
reflection::ServerReflectionResponse Reflect(const reflection::ServerReflectionRequest& request) {
  const auto& pool = *google::protobuf::DescriptorPool::generated_pool();
  reflection::ServerReflectionResponse response;
  response.set_valid_host(request.host());
  *response.mutable_original_request() = request;
  const FileDescriptor* file = nullptr;
  if (request.has_file_by_filename()) file = pool.FindFileByName(request.file_by_filename());
  if (request.has_file_containing_symbol()) {
    file = pool.FindFileContainingSymbol(request.file_containing_symbol());
  }

  if (file != nullptr) {
    std::set<const FileDescriptor*> added;
    AddFiles(*file, added, *response.mutable_file_descriptor_response());
  } else if (request.has_list_services()) {
    for (const ServiceDescriptor* service : Services()) {
      response.mutable_list_services_response()->add_service()->set_name(service->full_name());
    }
  } else if (const std::string& type = request.all_extension_numbers_of_type();
             pool.FindMessageTypeByName(type) != nullptr) {
    response.mutable_all_extension_numbers_response()->set_base_type_name(type);
  } else {
    response.mutable_error_response()->set_error_code(
        static_cast<int>(absl::StatusCode::kNotFound));
    response.mutable_error_response()->set_error_message("there is no such file, symbol or type");
  }
  return response;
}

absl::Status ServeReflection(const Caller& caller) {
  for (reflection::ServerReflectionRequest request;;) {
    ASSIGN_OR_RETURN(const bool more, caller.transport.read(request));
    if (!more) return absl::OkStatus();
    RETURN_IF_ERROR(caller.transport.send(Reflect(request)));
  }
}

std::span<const Call> StandardCalls() {
  const auto standard = [](const char* name, Holds holds, absl::Status (*run)(const Caller&)) {
    return Call{.name = name, .holds = holds, .handler = {.run = run}, .counted = false};
  };
  static const auto* const calls =
      new std::vector<Call>{standard("Check", Holds::kNothing, CheckHealth),
                            standard("Watch", Holds::kStream, WatchHealth),
                            standard("ServerReflectionInfo", Holds::kStream, ServeReflection)};
  return *calls;
}

std::map<std::string, Method> MethodsByPath() {
  std::map<std::string, Method> methods;
  for (const ServiceDescriptor* service : Services()) {
    for (const Call& call : service == Api() ? Calls() : StandardCalls()) {
      if (const auto* const shape = service->FindMethodByName(call.name)) {
        methods[absl::StrCat("/", service->full_name(), "/", call.name)] = {shape, &call};
      }
    }
  }
  return methods;
}

}  // namespace

const Method* FindMethod(const std::string& path) {
  static const auto& methods = *new std::map<std::string, Method>(MethodsByPath());
  const auto found = methods.find(path);
  return found != methods.end() ? &found->second : nullptr;
}

}  // namespace grouppath::server
