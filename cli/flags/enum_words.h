// The API's enums as the command line spells them: MEASURE_BALANCED_ERROR is "balanced-error".

#ifndef CLI_FLAGS_ENUM_WORDS_H_
#define CLI_FLAGS_ENUM_WORDS_H_

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/generated_enum_reflection.h"

namespace grouppath::cli {

// The words for the values from 1 up, which the API numbers without gaps.
template <typename Enum>
std::vector<std::string> Words() {
  const auto& values = *google::protobuf::GetEnumDescriptor<Enum>();
  const size_t prefix = values.value(0)->name().rfind("UNSPECIFIED");
  std::vector<std::string> words;
  for (int i = 1; i < values.value_count(); ++i) {
    words.push_back(absl::AsciiStrToLower(values.value(i)->name().substr(prefix)));
    std::ranges::replace(words.back(), '_', '-');
  }
  return words;
}

template <typename Enum>
std::string ToWord(Enum value) {
  const std::vector<std::string> words = Words<Enum>();
  const size_t position = static_cast<size_t>(value) - 1;
  return position < words.size() ? words[position] : "unknown";
}

// Any other word, such as an empty one, is the unspecified value.
template <typename Enum>
Enum FromWord(const std::string& word) {
  const std::vector<std::string> words = Words<Enum>();
  const auto found = std::ranges::find(words, word);
  return static_cast<Enum>(found == words.end() ? 0 : found - words.begin() + 1);
}

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_ENUM_WORDS_H_
