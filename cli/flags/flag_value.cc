#include "cli/flags/flag_value.h"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <type_traits>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/output/terminal.h"
#include "model/common/status_macros.h"
#include "tables/safe_text.h"
#include "tables/setting_fields.h"

namespace grouppath::cli {
namespace {

// Each Parse stores `word` and returns nothing, or returns the rule that it breaks.

std::string Parse(const std::string& word, std::string& value) {
  value = word;
  return "";
}

std::string Parse(const std::string& word, bool& value) {
  value = true;  // CLI11 reports a bare switch as an empty word, or as "true".
  return word.empty() || absl::SimpleAtob(word, &value) ? "" : "true or false";
}

std::string Parse(const std::string& word, double& value) {
  return absl::SimpleAtod(word, &value) ? "" : "a number";
}

template <std::integral Integer>
std::string Parse(const std::string& word, Integer& value) {
  if (absl::SimpleAtoi(word, &value)) return "";
  if (word.empty() || word.find_first_not_of("0123456789") != std::string::npos) {
    return "a whole number";
  }
  return absl::StrCat("at most ", std::numeric_limits<Integer>::max());
}

template <typename T>
std::string Parse(const std::string& word, std::optional<T>& value) {
  return Parse(word, value.emplace());
}

template <typename T>
std::string Parse(const std::string& word, std::vector<T>& values) {
  for (const std::string& item : tables::SplitList(word)) {
    if (item.empty() || !Parse(item, values.emplace_back()).empty()) {
      return absl::StrCat("one or more ", std::is_same_v<T, double> ? "numbers" : "names",
                          " with commas between them");
    }
  }
  return "";
}

std::string Alternatives(const std::vector<std::string>& choices) {
  if (choices.size() == 1) return choices[0];
  return absl::StrCat(absl::StrJoin(choices.begin(), choices.end() - 1, ", "), " or ",
                      choices.back());
}

absl::Status Store(const Flag& flag, const std::string& source, const std::string& word) {
  std::string rule;
  if (!flag.choices.empty() && std::ranges::find(flag.choices, word) == flag.choices.end()) {
    rule = Alternatives(flag.choices);
  } else if (!absl::StrContains(flag.placeholder, "FILE") && !IsUtf8(word)) {
    return absl::InvalidArgumentError(source + " is not UTF-8 text");
  } else {
    rule = std::visit([&](auto* value) { return Parse(word, *value); }, flag.value);
  }
  if (rule.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(source, " is ", tables::Quoted(word), ", but must be ", rule));
}

std::string DefaultOf(const Flag& flag) {
  return std::visit(
      []<typename T>(const T* value) -> std::string {
        if constexpr (std::is_same_v<T, std::string>) {
          return *value;
        } else if constexpr (std::is_arithmetic_v<T> && !std::is_same_v<T, bool>) {
          return absl::StrCat(*value);
        } else {
          return "";
        }
      },
      flag.value);
}

}  // namespace

std::string LongName(const Flag& flag) { return flag.name.substr(flag.name.rfind(',') + 1); }

std::string FlagHelp(const Flag& flag) {
  std::string help = flag.help;
  if (!flag.choices.empty()) absl::StrAppend(&help, " One of ", Alternatives(flag.choices), ".");
  if (const std::string value = DefaultOf(flag);
      !value.empty() && !absl::StrContains(help, "Default")) {
    absl::StrAppend(&help, " Default: ", value, ".");
  }
  if (!flag.environment.empty()) absl::StrAppend(&help, " [", flag.environment, "]");
  return help;
}

absl::Status SetFlag(const Flag& flag, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    // An empty word is most often a shell variable that was never set.
    if (word.empty() && !std::holds_alternative<bool*>(flag.value)) {
      return absl::InvalidArgumentError(LongName(flag) + " is empty");
    }
    RETURN_IF_ERROR(Store(flag, LongName(flag), word));
  }
  if (!words.empty()) return absl::OkStatus();
  const char* word = flag.environment.empty() ? nullptr : std::getenv(flag.environment.c_str());
  if (word != nullptr && *word != '\0') return Store(flag, flag.environment, word);
  if (flag.required) return absl::InvalidArgumentError(LongName(flag) + " is required");
  return absl::OkStatus();
}

}  // namespace grouppath::cli
