#include "tables/safe_text.h"

#include <utf8proc.h>

#include "absl/strings/str_format.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

constexpr size_t kLongestQuotation = 60;

bool SteersTerminal(int32_t code) {
  const utf8proc_category_t category = utf8proc_category(code);
  const bool sets_direction = (code >= 0x202a && code <= 0x202e) ||
                              (code >= 0x2066 && code <= 0x2069) || code == 0x200e ||
                              code == 0x200f || code == 0x061c;
  return sets_direction || category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
         category == UTF8PROC_CATEGORY_ZP;
}

std::string Escape(unsigned code) {
  return code < 0x100 ? absl::StrFormat("\\x%02x", code) : absl::StrFormat("\\u%04x", code);
}

}  // namespace

std::string CsvField(std::string_view text) {
  const std::string_view guard = LooksLikeFormula(text) ? "'" : "";
  // Some locales' spreadsheets split at semicolons and tabs, which would expose what follows.
  const bool plain = text.find_first_of(",;\t\"\r\n") == std::string_view::npos &&
                     !text.starts_with(' ') && !text.ends_with(' ');
  std::string field(guard);
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return plain ? field : '"' + field + '"';
}

std::string TerminalText(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const Character next = FirstCharacter(text);
    if (next.code < 0) {
      safe += Escape(static_cast<unsigned char>(text.front()));
    } else if (SteersTerminal(next.code)) {
      safe += Escape(next.code);
    } else {
      safe += text.substr(0, next.size);
    }
    text.remove_prefix(next.size);
  }
  return safe;
}

std::string Quoted(std::string_view text) {
  size_t end = 0;
  for (size_t count = 0; end < text.size() && count < kLongestQuotation; ++count) {
    end += FirstCharacter(text.substr(end)).size;
  }
  return '"' + TerminalText(text.substr(0, end)) + (end < text.size() ? "…\"" : "\"");
}

}  // namespace grouppath::tables
