#include "server/http/responder.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"

namespace grouppath::server::http {
namespace {

constexpr char kContentSecurityPolicy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

}  // namespace

Responder::Responder(Wire& wire, const Socket& socket)
    : wire_(wire),
      socket_(socket),
      headers_{{"Content-Security-Policy", kContentSecurityPolicy},
               {"Cross-Origin-Resource-Policy", "same-origin"},
               {"X-Content-Type-Options", "nosniff"},
               {"Cache-Control", "no-store"}} {}

void Responder::Allow(const std::string& origin) {
  headers_["Access-Control-Allow-Origin"] = origin;
  headers_["Access-Control-Expose-Headers"] =
      absl::StrCat("Retry-After, ", kNotesHeader, ", ", kPredictionHeader);
}

absl::Status Responder::WriteHead(const Reply& reply, std::size_t length, Patience& patience) {
  begun_ = true;
  headers_.insert(reply.headers.begin(), reply.headers.end());
  if (length > 0) headers_["Content-Type"] = reply.type;
  // Or nginx would hold events back, as compression would. Doubles hardly compress.
  if (length == Wire::kUnknownLength) headers_["X-Accel-Buffering"] = "no";
  const std::string_view type = reply.type;
  return wire_.WriteHead(reply.status, std::move(headers_), length,
                         type != kEventStream && type != kOctets, patience);
}

absl::Status Responder::Send(const Reply& reply, Patience& patience) {
  RETURN_IF_ERROR(WriteHead(reply, reply.body.size(), patience));
  RETURN_IF_ERROR(Write(reply.body, patience));
  return End(patience);
}

void Responder::Send(const Reply& reply) {
  Patience brief({.idle = kTimeToTakeReply});
  Send(reply, brief).IgnoreError();
}

absl::Status Responder::Begin(const Reply& reply, Patience& patience) {
  return WriteHead(reply, Wire::kUnknownLength, patience);
}

absl::Status Responder::Write(std::string_view bytes, Patience& patience) {
  if (wire_.Method() == "HEAD") return absl::CancelledError("the caller wants only the headers");
  return wire_.WriteBody(bytes, patience);
}

absl::Status Responder::End(Patience& patience) { return wire_.EndBody(patience); }

}  // namespace grouppath::server::http
