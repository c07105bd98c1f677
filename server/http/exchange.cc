#include "server/http/exchange.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "nlohmann/json.hpp"
#include "server/runtime/refusal.h"

namespace grouppath::server::http {
namespace {

int HttpStatus(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    default:
      return 500;
  }
}

using google::protobuf::FieldDescriptor;
using Json = nlohmann::ordered_json;

std::string Dump(const Json& json, Json::error_handler_t if_not_utf8) {
  return json.dump(-1, ' ', false, if_not_utf8);
}

bool IsUtf8(const std::string& text) {
  return Dump(text, Json::error_handler_t::replace) == Dump(text, Json::error_handler_t::ignore);
}

absl::Status SetField(const FieldDescriptor* field, const std::string& text,
                      google::protobuf::Message& message) {
  const auto& reflection = *message.GetReflection();
  if (field->type() == FieldDescriptor::TYPE_STRING) {
    reflection.SetString(&message, field, text);
  } else if (field->type() == FieldDescriptor::TYPE_INT32) {
    ASSIGN_OR_RETURN(const int count, ParseCount(field->json_name(), text));
    reflection.SetInt32(&message, field, count);
  } else if (field->type() == FieldDescriptor::TYPE_BOOL && (text == "true" || text == "false")) {
    reflection.SetBool(&message, field, text == "true");
  } else {
    return absl::InvalidArgumentError(
        absl::StrCat(field->json_name(), " is ", Quote(text), ", but must be true or false"));
  }
  return absl::OkStatus();
}

// A percent sign that two hexadecimal digits do not follow stands for itself.
std::string PercentDecode(absl::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    const bool escaped = text.size() >= 3 && text[0] == '%' && absl::ascii_isxdigit(text[1]) &&
                         absl::ascii_isxdigit(text[2]);
    decoded += escaped ? static_cast<char>(std::stoi(std::string(text.substr(1, 2)), nullptr, 16))
                       : text.front();
    text.remove_prefix(escaped ? 3 : 1);
  }
  return decoded;
}

}  // namespace

// The path is split before it is decoded, so that a name may hold an encoded slash or colon.
Request ParseTarget(const std::string& method, const std::string& target) {
  std::pair<std::string, std::string> halves = absl::StrSplit(target, absl::MaxSplits('?', 1));
  auto& [path, query] = halves;
  Request request;
  constexpr std::string_view kVersion = "/v1/";
  if (const std::size_t slash = path.find('/', kVersion.size());
      path.starts_with(kVersion) && slash != std::string::npos) {
    const std::size_t length = path.substr(slash + 1).find_first_of(":/");
    request.subject = PercentDecode(path.substr(slash + 1, length));
    path.replace(slash + 1, length, "*");
  }
  request.route = absl::StrCat(method, " ", path);
  absl::StrReplaceAll({{"+", " "}}, &query);
  for (const absl::string_view parameter : absl::StrSplit(query, '&', absl::SkipEmpty())) {
    const std::pair<absl::string_view, absl::string_view> sides =
        absl::StrSplit(parameter, absl::MaxSplits('=', 1));
    request.query.emplace(PercentDecode(sides.first), PercentDecode(sides.second));
  }
  return request;
}

absl::Status ReadParameters(const Request& request, google::protobuf::Message& message) {
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  const int in_path = absl::StrContains(request.route, '*') ? 1 : 0;
  std::vector<std::string> known;
  for (int k = in_path; k < type.field_count(); ++k) known.push_back(type.field(k)->json_name());
  for (const auto& [name, text] : request.query) {
    const auto found = std::ranges::find(known, name);
    if (found == known.end()) {
      return absl::InvalidArgumentError(
          absl::StrCat("there is no parameter ", Quote(name), "; this route takes ",
                       known.empty() ? "none" : absl::StrJoin(known, " and ")));
    }
    if (request.query.count(name) > 1) return absl::InvalidArgumentError(name + " is given twice");
    RETURN_IF_ERROR(SetField(type.field(in_path + (found - known.begin())), text, message));
  }
  // gRPC checks this for its callers.
  if (!IsUtf8(request.subject))
    return absl::InvalidArgumentError("the id or name in the path is not UTF-8 text");
  return in_path > 0 ? SetField(type.field(0), request.subject, message) : absl::OkStatus();
}

std::string JsonError(const absl::Status& error) {
  Json body = {{"code", error.raw_code()},
               {"status", absl::StatusCodeToString(error.code())},
               {"message", std::string(error.message())}};
  if (const std::optional<LimitMet> limit = LimitOf(error)) body["limit"] = limit->name;
  return Dump({{"error", body}}, Json::error_handler_t::replace);
}

absl::StatusOr<int> ParseCount(absl::string_view name, const std::string& text) {
  if (int count = 0; text.empty() || (absl::SimpleAtoi(text, &count) && count >= 0)) return count;
  return absl::InvalidArgumentError(
      absl::StrCat(name, " is ", Quote(text), ", but must be a whole number of at least 0"));
}

Reply Refusal(const absl::Status& error) {
  Reply reply{.status = HttpStatus(error.code()), .body = JsonError(error) + "\n"};
  if (absl::IsUnauthenticated(error)) reply.headers["WWW-Authenticate"] = "Bearer";
  const std::optional<LimitMet> limit = LimitOf(error);
  if (limit && limit->name == "request_size") reply.status = 413;
  if (limit && limit->name == "http_headers") reply.status = 431;
  if (limit && limit->name == "idle") reply.status = 408;
  if (limit && limit->retry_after) {
    reply.headers["Retry-After"] =
        absl::StrCat(absl::ToInt64Seconds(absl::Ceil(*limit->retry_after, absl::Seconds(1))));
  }
  return reply;
}

}  // namespace grouppath::server::http
