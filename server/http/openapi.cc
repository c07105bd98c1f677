#include "server/http/openapi.h"

#include <set>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "google/protobuf/descriptor.pb.h"
#include "grouppath/v1/model.pb.h"
#include "nlohmann/json.hpp"
#include "server/http/exchange.h"
#include "server/http/parameters.h"
#include "server/http/route.h"

namespace grouppath::server::http {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using Json = nlohmann::ordered_json;

// What no proto defines: the form of an error, and the routes that are no calls.
constexpr char kOutline[] = R"({
  "openapi": "3.0.3",
  "info": {
    "title": "grouppath",
    "version": "v1",
    "description": "Certified group-penalised multiresponse and multinomial regression paths. Messages are in proto3 JSON. Ignore fields that you do not know."
  },
  "paths": {},
  "components": {
    "securitySchemes": {
      "token": {"type": "http", "scheme": "bearer", "description": "If the server has --tokens."}
    },
    "responses": {
      "Error": {
        "description": "The call was refused, or failed.",
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
      }
    },
    "schemas": {
      "Double": {
        "description": "A number. JSON has no other way to write the three texts.",
        "oneOf": [
          {"type": "number", "format": "double"},
          {"type": "string", "enum": ["NaN", "Infinity", "-Infinity"]}
        ]
      },
      "Error": {
        "type": "object",
        "required": ["error"],
        "properties": {"error": {
          "type": "object",
          "required": ["code", "status", "message"],
          "additionalProperties": false,
          "properties": {
            "code": {"type": "integer", "description": "The gRPC status code."},
            "status": {"type": "string", "description": "Its name."},
            "message": {"type": "string"},
            "limit": {"type": "string", "description": "The limit that refused the call."},
            "parameters": {
              "description": "Those that may settle a table's refusal.",
              "type": "array",
              "items": {"type": "object", "properties": {
                "name": {"type": "string"},
                "value": {"type": "string", "description": "The suggested one, if any."},
                "text": {"type": "string", "description": "How the message words the two."}
              }}
            }
          }
        }}
      }
    }
  }
})";

Json Typed(const char* type, const char* format = nullptr) {
  Json schema = {{"type", type}};
  if (format != nullptr) schema["format"] = format;
  return schema;
}

Json ArrayOf(Json items) { return {{"type", "array"}, {"items", std::move(items)}}; }
Json Reference(const std::string& name) { return {{"$ref", "#/components/schemas/" + name}}; }
Json Media(Json schema) { return {{"schema", std::move(schema)}}; }

// OpenAPI 3.0 ignores whatever stands beside a reference.
Json Described(Json schema, const std::string& description) {
  if (schema.contains("$ref")) schema = {{"allOf", Json::array({schema})}};
  schema["description"] = description;
  return schema;
}

// The paths from `type` to its fields of bytes, which parts of a body may fill.
void FindArrays(const Descriptor& type, const std::string& prefix,  // NOLINT(misc-no-recursion)
                std::vector<std::string>& paths) {
  for (int k = 0; k < type.field_count(); ++k) {
    const FieldDescriptor& field = *type.field(k);
    const std::string path = prefix + field.json_name();
    if (field.type() == FieldDescriptor::TYPE_BYTES) paths.push_back(path);
    if (field.message_type() != nullptr && !field.is_repeated())
      FindArrays(*field.message_type(), path + ".", paths);
  }
}

class Describer {
 public:
  Describer() {
    google::protobuf::FileDescriptorSet files;
    files.ParseFromArray(CommentedProtos().data(), static_cast<int>(CommentedProtos().size()));
    for (const auto& file : files.file()) commented_.BuildFile(file);
  }

  std::string Describe() {
    for (const Route& route : Routes()) {
      const std::pair<std::string, std::string> halves = absl::StrSplit(route.call->route, ' ');
      const std::string subject = route.in_path != nullptr ? route.in_path->json_name() : "";
      const std::string path = absl::StrReplaceAll(halves.second, {{"*", "{" + subject + "}"}});
      Json operation = Operation(route);
      document_["paths"][path][absl::AsciiStrToLower(halves.first)] = std::move(operation);
    }
    AddPlainRoute("/healthz", "CheckLiveness", "503 if a restart might help.", "text/plain");
    AddPlainRoute("/readyz", "CheckReadiness", "503 if calls should go elsewhere.", "text/plain");
    AddPlainRoute("/metrics", "GetMetrics", "Metrics for Prometheus.", "text/plain");
    AddPlainRoute("/openapi.json", "GetOpenApi", "This description.", kJson);
    return document_.dump(1) + "\n";
  }

 private:
  // On one line.
  template <typename Element>
  static std::string CommentOf(const Element* element) {
    google::protobuf::SourceLocation place;
    if (element == nullptr || !element->GetSourceLocation(&place)) return "";
    return absl::StrJoin(
        absl::StrSplit(place.leading_comments, absl::ByAnyChar(" \n"), absl::SkipEmpty()), " ");
  }

  std::string Comment(const FieldDescriptor& field) const {
    return CommentOf(commented_.FindFieldByName(field.full_name()));
  }

  Json Schema(const EnumDescriptor& type) {
    const EnumDescriptor* const commented = commented_.FindEnumTypeByName(type.full_name());
    Json schema = Typed("string");
    std::string description = CommentOf(commented) + "\n";
    for (int k = 0; k < type.value_count(); ++k) {
      const std::string& name = type.value(k)->name();
      schema["enum"].push_back(name);
      absl::StrAppend(&description, "\n- `", name, "`: ", CommentOf(commented->value(k)));
    }
    document_["components"]["schemas"][type.name()] = Described(schema, description);
    return Reference(type.name());
  }

  Json Schema(const Descriptor& type) {  // NOLINT(misc-no-recursion)
    if (type.full_name() == "google.protobuf.Timestamp") return Typed("string", "date-time");
    if (type.full_name() == "google.protobuf.Empty") return Typed("object");
    if (!described_.insert(&type).second) return Reference(type.name());
    Json schema = Typed("object");
    schema["properties"] = Json::object();
    for (int k = 0; k < type.field_count(); ++k) {
      const FieldDescriptor& field = *type.field(k);
      std::string comment = Comment(field);
      if (const auto* const choice = field.real_containing_oneof())
        absl::StrAppend(&comment, " At most one field of the ", choice->name(), " is set.");
      schema["properties"][field.json_name()] = Described(Schema(field), comment);
    }
    document_["components"]["schemas"][type.name()] =
        Described(schema, CommentOf(commented_.FindMessageTypeByName(type.full_name())));
    return Reference(type.name());
  }

  Json Schema(const FieldDescriptor& field) {  // NOLINT(misc-no-recursion)
    if (field.is_map()) {
      return {{"type", "object"},
              {"additionalProperties", Schema(*field.message_type()->map_value())}};
    }
    return field.is_repeated() ? ArrayOf(ValueSchema(field)) : ValueSchema(field);
  }

  Json ValueSchema(const FieldDescriptor& field) {  // NOLINT(misc-no-recursion)
    switch (field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        return Schema(*field.message_type());
      case FieldDescriptor::CPPTYPE_ENUM:
        return Schema(*field.enum_type());
      case FieldDescriptor::CPPTYPE_DOUBLE:
      case FieldDescriptor::CPPTYPE_FLOAT:
        return Reference("Double");
      case FieldDescriptor::CPPTYPE_INT32:
        return Typed("integer", "int32");
      case FieldDescriptor::CPPTYPE_UINT32:
        return {{"type", "integer"}, {"format", "int64"}, {"minimum", 0}, {"maximum", UINT32_MAX}};
      case FieldDescriptor::CPPTYPE_INT64:
      case FieldDescriptor::CPPTYPE_UINT64:
        return {{"type", "string"}, {"format", "int64"}, {"pattern", "^-?[0-9]{1,20}$"}};
      case FieldDescriptor::CPPTYPE_BOOL:
        return Typed("boolean");
      case FieldDescriptor::CPPTYPE_STRING:
        break;
    }
    return Typed("string", field.type() == FieldDescriptor::TYPE_BYTES ? "byte" : nullptr);
  }

  static Json Schema(const Parameter& parameter) {
    switch (parameter.kind) {
      case Parameter::Kind::kCount:
        return {{"type", "integer"}, {"format", "int32"}, {"minimum", 0}};
      case Parameter::Kind::kNumber:
        return Typed("number");
      case Parameter::Kind::kSwitch:
        return Typed("boolean");
      case Parameter::Kind::kList:
        return ArrayOf(Typed("string"));
      case Parameter::Kind::kText:
        break;
    }
    Json schema = Typed("string");
    if (!parameter.words.empty()) schema["enum"] = parameter.words;
    return schema;
  }

  Json Parameters(const Route& route) const {
    Json list = Json::array();
    const auto add = [&](const std::string& name, const char* in, const std::string& description,
                         const Json& schema) {
      list.push_back(
          {{"name", name}, {"in", in}, {"description", description}, {"schema", schema}});
    };
    if (route.in_path != nullptr) {
      add(route.in_path->json_name(), "path", Comment(*route.in_path), Typed("string"));
      list.back()["required"] = true;
    }
    for (const Parameter& parameter : ParametersOf(route)) {
      add(parameter.name, "query",
          parameter.field != nullptr ? Comment(*parameter.field) : parameter.help,
          Schema(parameter));
    }
    if (route.method->input_type()->FindFieldByName("after_sequence") != nullptr) {
      add("Last-Event-ID", "header", "The id of the last event, to resume.", Typed("string"));
    }
    return list;
  }

  Json Bodies(const Route& route) {
    const Json binary = Typed("string", "binary");
    Json content;
    Json parts;
    if (route.json_body != nullptr) {
      content[kJson] = Media(Schema(*route.json_body));
      std::vector<std::string> arrays;
      FindArrays(*route.json_body, "", arrays);
      if (!arrays.empty()) parts["json"] = Described(Schema(*route.json_body), "The first part.");
      for (const std::string& path : arrays) parts[path] = Described(binary, "That field, raw.");
    }
    if (route.table) {
      content["text/csv"] = Media(Described(Typed("string"), "A table of text, in any dialect."));
      content[kOctets] = Media(Described(binary, "A table or a matrix, perhaps with gzip."));
      parts["x"] = Described(binary, "A table, in place of all other parts but `y`.");
      if (*route.table >= tables::Purpose::kAssessment)
        parts["y"] = Described(binary, "The table of targets that goes with `x`.");
    }
    if (!parts.empty()) content[kMultipart] = Media({{"type", "object"}, {"properties", parts}});
    return {{"content", content}};
  }

  Json Success(const Route& route) {
    const Descriptor& reply = route.reply == ReplyForm::kModelFile ? *v1::Model::descriptor()
                                                                   : *route.method->output_type();
    const Json header = Typed("string");
    Json success = {{"description", route.reply == ReplyForm::kEvents
                                        ? "Server-sent events, each with this as its data."
                                    : route.reply == ReplyForm::kJsonLines ? "This, on each line."
                                                                           : "The reply."}};
    success["content"][MediaType(route.reply)] = Media(Schema(reply));
    if (route.table) {
      success["headers"][kNotesHeader] = {
          {"description", "For a table: JSON with the `accounts` and `warnings` of its reading."},
          {"schema", header}};
    }
    if (!route.predicts) return success;
    success["content"]["text/csv"] = Media(Typed("string"));
    success["content"][kOctets] =
        Media(Described(Typed("string", "binary"), "Little-endian doubles, by row."));
    success["headers"][kPredictionHeader] = {
        {"description", "With CSV or doubles: the JSON of the reply's `modelId`, `at` and `type`."},
        {"schema", header}};
    return success;
  }

  Json Operation(const Route& route) {
    Json operation = {
        {"operationId", route.call->name},
        {"tags", Json::array({route.method->service()->name()})},
        {"description", CommentOf(commented_.FindMethodByName(route.method->full_name()))},
        {"parameters", Parameters(route)}};
    // The empty requirement is that of a server without tokens.
    operation["security"] = Json::parse(R"([{"token": []}, {}])");
    if (route.TakesBody()) operation["requestBody"] = Bodies(route);
    operation["responses"]["200"] = Success(route);
    if (route.reply == ReplyForm::kEvents)
      operation["responses"]["204"]["description"] = "The last event has been sent already.";
    operation["responses"]["default"]["$ref"] = "#/components/responses/Error";
    return operation;
  }

  void AddPlainRoute(const char* path, const char* name, const char* description,
                     const char* type) {
    Json& operation = document_["paths"][path]["get"];
    operation = {
        {"operationId", name}, {"tags", Json::array({"Operations"})}, {"description", description}};
    for (const char* status : {"200", "default"}) {
      operation["responses"][status]["description"] = "The answer.";
      operation["responses"][status]["content"][type] = Json::object();
    }
  }

  google::protobuf::DescriptorPool commented_;
  std::set<const Descriptor*> described_;
  Json document_ = Json::parse(kOutline);
};

}  // namespace

const std::string& OpenApi() {
  static const auto& text = *new std::string(Describer().Describe());
  return text;
}

}  // namespace grouppath::server::http
