#include "server/http/route.h"

#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "calls/dashboard.pb.h"
#include "grouppath/v1/service.pb.h"
#include "server/calls/posted_table.h"
#include "server/http/exchange.h"

namespace grouppath::server::http {
namespace {

const google::protobuf::MethodDescriptor& MethodOf(const Call& call) {
  for (const auto* type : {v1::GetFitRequest::descriptor(), dashboard::Grant::descriptor()}) {
    if (const auto* method = type->file()->service(0)->FindMethodByName(call.name)) return *method;
  }
  throw std::logic_error(std::string("no .proto file has the method ") + call.name);
}

ReplyForm FormOfReplies(const google::protobuf::MethodDescriptor& method) {
  if (!method.server_streaming()) return ReplyForm::kJson;
  const google::protobuf::Descriptor* const reply = method.output_type();
  if (reply == v1::FitEvent::descriptor() || reply == dashboard::StrengthEvent::descriptor())
    return ReplyForm::kEvents;
  return reply == v1::ReadModelResponse::descriptor() ? ReplyForm::kModelFile
                                                      : ReplyForm::kJsonLines;
}

Route RouteOf(const Call& call) {
  const google::protobuf::MethodDescriptor& method = MethodOf(call);
  const google::protobuf::Descriptor& request = *method.input_type();
  Route route{.call = &call,
              .method = &method,
              .in_path = absl::StrContains(call.route, '*') ? request.field(0) : nullptr,
              .in_body = request.FindFieldByName("part"),
              .table = TablePurpose(request),
              .reply = FormOfReplies(method),
              .predicts = method.output_type() == v1::PredictResponse::descriptor()};
  const bool more_than_path = request.field_count() > (route.in_path != nullptr ? 1 : 0);
  // The dashboard's own requests have no field for the data that a table holds.
  const bool only_table = route.table && request.file() == dashboard::Grant::descriptor()->file();
  if (absl::StartsWith(call.route, "POST ") && more_than_path && !only_table)
    route.json_body = route.in_body != nullptr ? route.in_body->message_type() : &request;
  return route;
}

}  // namespace

const char* MediaType(ReplyForm form) {
  switch (form) {
    case ReplyForm::kEvents:
      return kEventStream;
    case ReplyForm::kJsonLines:
      return "application/x-ndjson";
    case ReplyForm::kCsv:
      return "text/csv; charset=utf-8";
    case ReplyForm::kDoubles:
      return kOctets;
    case ReplyForm::kJson:
    case ReplyForm::kModelFile:
      break;
  }
  return kJson;
}

std::span<const Route> Routes() {
  static const auto& routes = *[] {
    auto* const all = new std::vector<Route>;
    for (const Call& call : Calls()) all->push_back(RouteOf(call));
    return all;
  }();
  return routes;
}

}  // namespace grouppath::server::http
