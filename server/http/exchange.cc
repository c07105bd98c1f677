#include "server/http/exchange.h"

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "model/common/text.h"
#include "server/http/json.h"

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

}  // namespace

absl::Status Query::Check(absl::string_view known) const {
  for (const auto& [name, value] : values_) {
    if (absl::StrContains(name, ' ') ||
        !absl::StrContains(absl::StrCat(" ", known, " "), absl::StrCat(" ", name, " "))) {
      return absl::InvalidArgumentError(
          absl::StrCat("there is no parameter ", Quote(name), "; this route takes ",
                       known.empty() ? "none" : absl::StrReplaceAll(known, {{" ", " and "}})));
    }
    if (values_.count(name) > 1) return absl::InvalidArgumentError(name + " is given twice");
  }
  return absl::OkStatus();
}

std::string Query::Text(const std::string& name) const {
  const auto entry = values_.find(name);
  return entry == values_.end() ? "" : entry->second;
}

absl::StatusOr<int> Query::Count(const std::string& name) const {
  return ParseCount(name, Text(name));
}

absl::StatusOr<bool> Query::Flag(const std::string& name) const {
  const std::string text = Text(name);
  if (!values_.contains(name) || text == "true" || text == "false") return text == "true";
  return absl::InvalidArgumentError(
      absl::StrCat(name, " is ", Quote(text), ", but must be true or false"));
}

absl::StatusOr<int> ParseCount(absl::string_view name, const std::string& text) {
  if (int count = 0; text.empty() || (absl::SimpleAtoi(text, &count) && count >= 0)) return count;
  return absl::InvalidArgumentError(
      absl::StrCat(name, " is ", Quote(text), ", but must be a whole number of at least 0"));
}

Reply Refusal(const absl::Status& error) {
  return {.status = HttpStatus(error.code()), .body = JsonError(error) + "\n"};
}

}  // namespace grouppath::server::http
