#include "tables/base/spelling.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "tables/base/numbers.h"

namespace grouppath::tables {
namespace {

using std::string_view_literals::operator""sv;

// The last four are the no-break, zero-width and ideographic spaces, and a byte-order mark.
constexpr std::array kSpaces = {" "sv,      "\t"sv,     "\n"sv,     "\r"sv,    "\0"sv,
                                "\u00a0"sv, "\u200b"sv, "\u3000"sv, "\ufeff"sv};

// What word processors and spreadsheets turn quotes and hyphens into.
constexpr auto kTypesetMarks = std::to_array<std::pair<const char*, const char*>>(
    {{"‘", "'"}, {"’", "'"}, {"“", "\""}, {"”", "\""}, {"\u2010", "-"}, {"–", "-"}, {"—", "-"}});

bool IsAscii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
}

const utf8proc_uint8_t* Bytes(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

std::string Normalize(std::string_view text, int options) {
  if (IsAscii(text)) return std::string(text);
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(Bytes(text), std::ssize(text), &mapped,
                   static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
  return size < 0 ? std::string(text) : std::string(mapped, mapped + size);
}

}  // namespace

Character FirstCharacter(std::string_view text) {
  int32_t code = 0;
  const utf8proc_ssize_t size = utf8proc_iterate(Bytes(text), std::ssize(text), &code);
  return size > 0 ? Character{code, static_cast<size_t>(size)} : Character{-1, 1};
}

std::string_view Trim(std::string_view text) {
  const auto visible = [](unsigned char c) { return c > ' ' && c < 0x80; };
  while (!text.empty() && !(visible(text.front()) && visible(text.back()))) {
    const size_t before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view TakeWord(std::string_view& line) {
  const auto blank = [](char c) { return c == ' ' || c == '\t'; };
  const auto begin = std::ranges::find_if_not(line, blank);
  const auto end = std::find_if(begin, line.end(), blank);
  line = {end, line.end()};
  return {begin, end};
}

std::vector<std::string_view> SplitWords(std::string_view text, size_t most) {
  constexpr std::string_view kBetween = " \t\n,;\"";
  std::vector<std::string_view> words;
  for (size_t start = text.find_first_not_of(kBetween);
       start != text.npos && words.size() < most;) {
    const size_t end = text.find_first_of(kBetween, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(kBetween, end);
  }
  return words;
}

bool LooksLikeFormula(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of("' \n"), text.size()));
  if (text.empty() || "=+-@\t\r"sv.find(text.front()) == std::string_view::npos) return false;
  const bool number = text.find_first_not_of("+-.0123456789eE") == std::string_view::npos &&
                      ParseNumber(text, '.').has_value();
  return !number && text != "+" && text != "-";
}

std::string CleanLabel(std::string_view text) {
  text = Trim(text);
  if (text.starts_with('\'') && LooksLikeFormula(text)) text.remove_prefix(1);
  return Normalize(text, 0);
}

std::string Fold(std::string_view text) {
  std::string folded = Normalize(text, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
  if (!IsAscii(folded)) absl::StrReplaceAll(kTypesetMarks, &folded);
  std::erase_if(folded, [](unsigned char c) { return c <= ' '; });
  absl::AsciiStrToLower(&folded);
  return folded;
}

}  // namespace grouppath::tables
