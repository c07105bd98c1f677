#include "server/http/exchange.h"

#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "model/common/text.h"
#include "nlohmann/json.hpp"
#include "server/runtime/refusal.h"

namespace grouppath::server::http {
namespace {

// As google/rpc/code.proto maps them.
int HttpStatus(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
    case absl::StatusCode::kOutOfRange:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAlreadyExists:
    case absl::StatusCode::kAborted:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kCancelled:
      return 499;
    case absl::StatusCode::kUnavailable:
      return 503;
    default:
      return 500;
  }
}

using Json = nlohmann::ordered_json;

std::string Dump(const Json& json, Json::error_handler_t if_not_utf8) {
  return json.dump(-1, ' ', false, if_not_utf8);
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

bool IsUtf8(const std::string& text) {
  return Dump(text, Json::error_handler_t::replace) == Dump(text, Json::error_handler_t::ignore);
}

std::string JsonError(const absl::Status& error, std::span<const Advice> advice) {
  Json body = {{"code", error.raw_code()},
               {"status", absl::StatusCodeToString(error.code())},
               {"message", std::string(error.message())}};
  if (const std::optional<LimitMet> limit = LimitOf(error)) body["limit"] = limit->name;
  for (const auto& [name, value, text] : advice) {
    body["parameters"].push_back({{"name", name}, {"value", value}, {"text", text}});
  }
  return Dump({{"error", body}}, Json::error_handler_t::replace);
}

std::string NotesHeader(const tables::ReadNotes& notes) {
  // nginx has 4 KiB for all of a reply's headers.
  constexpr std::size_t kMaxNotesBytes = 2500;
  constexpr std::size_t kMaxLineBytes = 400;
  Json kept = {{"accounts", Json::array()}, {"warnings", Json::array()}};
  const auto ascii = [&] { return kept.dump(-1, ' ', true, Json::error_handler_t::replace); };
  int omitted = 0;
  for (const auto& [key, lines] :
       {std::pair("warnings", &notes.warnings), std::pair("accounts", &notes.accounts)}) {
    for (const std::string& line : *lines) {
      kept[key].push_back(Clip(line, kMaxLineBytes));
      if (ascii().size() <= kMaxNotesBytes) continue;
      kept[key].erase(kept[key].size() - 1);
      ++omitted;
    }
  }
  if (omitted > 0) kept["warnings"].push_back(absl::StrCat("and ", omitted, " more notes"));
  return ascii();
}

absl::StatusOr<int> ParseCount(absl::string_view name, const std::string& text) {
  if (int count = 0; text.empty() || (absl::SimpleAtoi(text, &count) && count >= 0)) return count;
  return absl::InvalidArgumentError(
      absl::StrCat(name, " is ", Quote(text), ", but must be a whole number of at least 0"));
}

Reply Refusal(const absl::Status& error, std::span<const Advice> advice) {
  Reply reply{.status = HttpStatus(error.code()), .body = JsonError(error, advice) + "\n"};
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
