// The parameters in a route's query: fields of its request, and the settings of a table.

#ifndef SERVER_HTTP_PARAMETERS_H_
#define SERVER_HTTP_PARAMETERS_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "google/protobuf/message.h"
#include "server/http/exchange.h"
#include "server/http/route.h"
#include "tables/setting_fields.h"

namespace grouppath::server::http {

// What the path and the query say.
struct Arguments {
  google::protobuf::Message& request;
  tables::Settings& settings;
  // The name of a table's setting that was given, if any was.
  std::string given_setting;
};

struct Parameter {
  enum class Kind { kText, kCount, kNumber, kSwitch, kList };

  std::string name;
  Kind kind = Kind::kText;
  // The only values that it takes, if there are such.
  std::vector<std::string> words;
  // The field whose comment describes it, or else a description.
  const google::protobuf::FieldDescriptor* field = nullptr;
  std::string help;
  std::function<absl::Status(const std::string&, Arguments&)> set;
};

std::vector<Parameter> ParametersOf(const Route& route);

// Errors are INVALID_ARGUMENT, and name the parameter.
absl::Status ReadParameters(const Route& route, const Request& request, Arguments& arguments);

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_PARAMETERS_H_
