#include "server/http/parameters.h"

#include <algorithm>
#include <optional>
#include <type_traits>
#include <utility>
#include <variant>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "grouppath/v1/predict.pb.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"

namespace grouppath::server::http {
namespace {

using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using Kind = Parameter::Kind;

absl::Status MustBe(const std::string& name, const std::string& text, const std::string& rule) {
  return absl::InvalidArgumentError(
      absl::StrCat(name, " is ", Quote(text), ", but must be ", rule));
}

// "a, b and c".
std::string Enumerate(std::vector<std::string> words, const char* last_link) {
  const std::string last = std::move(words.back());
  words.pop_back();
  return words.empty() ? last : absl::StrCat(absl::StrJoin(words, ", "), last_link, last);
}

absl::StatusOr<bool> ParseSwitch(const std::string& name, const std::string& text) {
  if (text == "true" || text == "false") return text == "true";
  return MustBe(name, text, "true or false");
}

// The values but the first, which is unspecified, as the command line spells them.
std::vector<std::string> WordsOf(const EnumDescriptor& type) {
  const std::size_t prefix = type.value(0)->name().rfind("UNSPECIFIED");
  std::vector<std::string> words;
  for (int k = 1; k < type.value_count(); ++k) {
    words.push_back(absl::AsciiStrToLower(type.value(k)->name().substr(prefix)));
  }
  return words;
}

// It also takes a value's full name, as JSON has it.
absl::StatusOr<int> ParseEnum(const std::string& name, const std::string& text,
                              const EnumDescriptor& type) {
  if (const auto* const value = type.FindValueByName(text)) return value->number();
  const std::vector<std::string> words = WordsOf(type);
  const auto found = std::ranges::find(words, text);
  if (found == words.end()) return MustBe(name, text, Enumerate(words, " or "));
  return type.value(static_cast<int>(found - words.begin()) + 1)->number();
}

absl::Status SetField(const FieldDescriptor* field, const std::string& text,
                      google::protobuf::Message& message) {
  const auto& reflection = *message.GetReflection();
  const std::string& name = field->json_name();
  if (field->is_repeated()) {
    for (const std::string& item : tables::SplitList(text))
      reflection.AddString(&message, field, item);
  } else if (field->type() == FieldDescriptor::TYPE_STRING) {
    reflection.SetString(&message, field, text);
  } else if (field->type() == FieldDescriptor::TYPE_INT32) {
    ASSIGN_OR_RETURN(const int count, ParseCount(name, text));
    reflection.SetInt32(&message, field, count);
  } else if (field->type() == FieldDescriptor::TYPE_BOOL) {
    ASSIGN_OR_RETURN(const bool on, ParseSwitch(name, text));
    reflection.SetBool(&message, field, on);
  } else {
    ASSIGN_OR_RETURN(const int number, ParseEnum(name, text, *field->enum_type()));
    reflection.SetEnumValue(&message, field, number);
  }
  return absl::OkStatus();
}

// Unset for a field that SetField cannot set.
std::optional<Kind> KindOf(const FieldDescriptor& field) {
  if (field.type() == FieldDescriptor::TYPE_STRING)
    return field.is_repeated() ? Kind::kList : Kind::kText;
  if (field.is_repeated()) return std::nullopt;
  if (field.type() == FieldDescriptor::TYPE_INT32) return Kind::kCount;
  if (field.type() == FieldDescriptor::TYPE_BOOL) return Kind::kSwitch;
  if (field.type() == FieldDescriptor::TYPE_ENUM) return Kind::kText;
  return std::nullopt;
}

// A place on the path is two parameters, as it is two flags.
void AddPosition(const FieldDescriptor* field, std::vector<Parameter>& parameters) {
  const auto position = [field](Arguments& arguments) {
    google::protobuf::Message& request = arguments.request;
    return static_cast<v1::PathPosition*>(request.GetReflection()->MutableMessage(&request, field));
  };
  const auto set_lambda = [position](const std::string& text, Arguments& arguments) {
    if (double lambda = 0; absl::SimpleAtod(text, &lambda)) {
      position(arguments)->set_lambda(lambda);
    } else if (text == "min" || text == "1se" || text == "last") {
      position(arguments)->set_rule(text == "min"   ? v1::LAMBDA_RULE_MIN
                                    : text == "1se" ? v1::LAMBDA_RULE_ONE_SE
                                                    : v1::LAMBDA_RULE_LAST);
    } else {
      return MustBe("lambda", text, "a number, min, 1se or last");
    }
    return absl::OkStatus();
  };
  const auto set_gamma = [position](const std::string& text, Arguments& arguments) {
    double gamma = 0;
    if (!absl::SimpleAtod(text, &gamma)) return MustBe("gamma", text, "a number");
    position(arguments)->set_gamma(gamma);
    return absl::OkStatus();
  };
  parameters.push_back(
      {.name = "lambda",
       .help = "A number, min, 1se or last. Default: 1se for a cross-validated model, else last.",
       .set = set_lambda});
  parameters.push_back({.name = "gamma",
                        .kind = Kind::kNumber,
                        .field = v1::PathPosition::descriptor()->FindFieldByName("gamma"),
                        .set = set_gamma});
}

void AddFields(const Route& route, std::vector<Parameter>& parameters) {
  const google::protobuf::Descriptor& type = *route.method->input_type();
  // A body of JSON holds them all, unless it is only a part. A table holds none.
  if (route.json_body == &type && !route.table) return;
  for (int k = 0; k < type.field_count(); ++k) {
    const FieldDescriptor* const field = type.field(k);
    if (field->message_type() == v1::PathPosition::descriptor()) AddPosition(field, parameters);
    const std::optional<Kind> kind = KindOf(*field);
    if (!kind || field == route.in_path || (kind == Kind::kList && route.TakesBody())) continue;
    Parameter& parameter = parameters.emplace_back(
        Parameter{.name = field->json_name(), .kind = *kind, .field = field});
    if (field->enum_type() != nullptr) parameter.words = WordsOf(*field->enum_type());
    parameter.set = [field](const std::string& text, Arguments& arguments) {
      return SetField(field, text, arguments.request);
    };
  }
}

// How a table's setting of each type is taken.
template <typename Value>
struct SettingForm {
  static constexpr bool kIsCount = std::is_same_v<Value, std::optional<int>>;
  static constexpr bool kIsList = std::is_same_v<Value, std::vector<std::string>>;
  static constexpr bool kIsSwitch =
      std::is_same_v<Value, bool> || std::is_same_v<Value, std::optional<bool>>;

  static void Describe(Parameter& parameter) {
    if (kIsCount) parameter.kind = Kind::kCount;
    if (kIsList) parameter.kind = Kind::kList;
    if (kIsSwitch) parameter.kind = Kind::kSwitch;
    if constexpr (std::is_enum_v<Value>)
      parameter.words = WordsOf(*google::protobuf::GetEnumDescriptor<Value>());
  }

  static absl::Status Set(const std::string& name, const std::string& text, Value& value) {
    if constexpr (kIsCount) {
      ASSIGN_OR_RETURN(value, ParseCount(name, text));
    } else if constexpr (kIsSwitch) {
      ASSIGN_OR_RETURN(value, ParseSwitch(name, text));
    } else if constexpr (kIsList) {
      for (std::string& item : tables::SplitList(text)) value.push_back(std::move(item));
    } else if constexpr (std::is_enum_v<Value>) {
      ASSIGN_OR_RETURN(const int number,
                       ParseEnum(name, text, *google::protobuf::GetEnumDescriptor<Value>()));
      value = static_cast<Value>(number);
    } else {
      value = text;
    }
    return absl::OkStatus();
  }
};

void AddSettings(tables::Purpose purpose, std::vector<Parameter>& parameters) {
  tables::Settings blank;
  for (int number = 0; number <= static_cast<int>(tables::Setting::kFamily); ++number) {
    const auto setting = static_cast<tables::Setting>(number);
    const tables::SettingField field = tables::FieldOf(setting, blank);
    if (!field.purpose || *field.purpose > purpose) continue;
    Parameter& parameter = parameters.emplace_back(Parameter{
        .name = ParameterName(setting), .help = absl::StrCat("Of a table: ", field.help)});
    std::visit([&]<typename Value>(Value*) { SettingForm<Value>::Describe(parameter); },
               field.value);
    parameter.set = [setting](const std::string& text, Arguments& arguments) {
      const std::string& name = arguments.given_setting = ParameterName(setting);
      return std::visit(
          [&]<typename Value>(Value* value) { return SettingForm<Value>::Set(name, text, *value); },
          tables::FieldOf(setting, arguments.settings).value);
    };
  }
}

}  // namespace

std::vector<Parameter> ParametersOf(const Route& route) {
  std::vector<Parameter> parameters;
  AddFields(route, parameters);
  if (route.table) AddSettings(*route.table, parameters);
  return parameters;
}

absl::Status ReadParameters(const Route& route, const Request& request, Arguments& arguments) {
  const std::vector<Parameter> known = ParametersOf(route);
  for (const auto& [name, text] : request.query) {
    const auto parameter = std::ranges::find(known, name, &Parameter::name);
    if (parameter == known.end()) {
      std::vector<std::string> names(known.size());
      std::ranges::transform(known, names.begin(), &Parameter::name);
      return absl::InvalidArgumentError(
          absl::StrCat("there is no parameter ", Quote(name), "; this route takes ",
                       names.empty() ? "none" : Enumerate(names, " and ")));
    }
    if (parameter->kind != Kind::kList && request.query.count(name) > 1)
      return absl::InvalidArgumentError(name + " is given twice");
    // gRPC checks this for its callers.
    if (!IsUtf8(text)) return absl::InvalidArgumentError(name + " is not UTF-8 text");
    if (parameter->kind == Kind::kList && text.empty()) continue;
    RETURN_IF_ERROR(parameter->set(text, arguments));
  }
  if (route.in_path == nullptr) return absl::OkStatus();
  if (!IsUtf8(request.subject))
    return absl::InvalidArgumentError("the id or name in the path is not UTF-8 text");
  return SetField(route.in_path, request.subject, arguments.request);
}

}  // namespace grouppath::server::http
