#include "tables/base/numbers.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <memory>

#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

constexpr std::string_view kDigits = "0123456789";

// NaN if `text` is not a number as C writes one.
double ParsePlain(std::string_view text, char mark) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = fast_float::from_chars_advanced(
      std::to_address(text.begin()), end, value,
      fast_float::parse_options(fast_float::chars_format::general, mark));
  return error == std::errc() && stop == end ? value : NAN;
}

bool Consume(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

size_t LeadingDigits(std::string_view text) {
  return std::min(text.find_first_not_of(kDigits), text.size());
}

// `text` without its thousands separators, if they set off groups of three digits.
std::string Ungroup(std::string_view text, char mark) {
  const size_t lead = LeadingDigits(text);
  if (lead == 0 || lead > 3 || text.front() == '0') return std::string(text);
  std::string digits(text.substr(0, lead));
  std::string_view rest = text.substr(lead);
  for (const std::string_view separator : {mark == '.' ? "," : ".", " ", "\u00a0", "\u202f", "'"}) {
    if (!rest.starts_with(separator)) continue;
    while (Consume(rest, separator)) {
      if (LeadingDigits(rest) != 3) return std::string(text);
      digits += rest.substr(0, 3);
      rest.remove_prefix(3);
    }
    break;
  }
  return digits.append(rest);
}

double ParseDressed(std::string_view text, char mark) {
  text = Trim(text);
  const bool negative = Consume(text, "-") || Consume(text, "\u2212");
  if (!negative) Consume(text, "+");
  if (text.starts_with('-')) return NAN;
  const double size = ParsePlain(Ungroup(text, mark), mark);
  return negative ? -size : size;
}

}  // namespace

double NumberOrNaN(std::string_view text, char mark) {
  const double plain = ParsePlain(text, mark);
  return std::isnan(plain) ? ParseDressed(text, mark) : plain;
}

std::optional<double> ParseNumber(std::string_view text, char mark) {
  const double value = NumberOrNaN(text, mark);
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

std::optional<double> ParseAnyNumber(std::string_view text) {
  const auto with_point = ParseNumber(text, '.');
  return with_point ? with_point : ParseNumber(text, ',');
}

std::optional<int64_t> ParseCount(std::string_view text) {
  int64_t value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, value);
  if (error != std::errc() || stop != end || text.starts_with('-')) return std::nullopt;
  return value;
}

bool LooksLikeQuantity(std::string_view text) {
  for (const std::string_view prefix : {"(", "<", ">", "~", "-", "$", "€", "£", "¥", " "}) {
    Consume(text, prefix);
  }
  const size_t last_digit = text.find_last_of(kDigits);
  if (last_digit == std::string_view::npos) return false;
  const std::string_view number = text.substr(0, last_digit + 1);
  const std::string_view unit = text.substr(last_digit + 1);
  // Without a fraction, 2nd, 3A and 10 mg are more likely the names of categories.
  return ParseAnyNumber(number) && (number.find_first_of(".,") != std::string_view::npos ||
                                    std::ranges::none_of(unit, [](unsigned char c) {
                                      return std::isalpha(c) != 0 || c == '+';
                                    }));
}

bool IsMissing(std::string_view text) {
  static constexpr auto kMarks =
      std::to_array<std::string_view>({"", "NA", "na", "N/A", "n/a", "NaN", "nan", "NAN", "-nan",
                                       "#N/A", "#NA", "<NA>", "NULL", "null", "?"});
  return std::ranges::find(kMarks, Trim(text)) != kMarks.end();
}

bool IsWhole(double value) { return std::abs(value) < 0x1p53 && value == std::trunc(value); }

std::string FormatNumber(double value) {
  if (IsWhole(value)) return std::to_string(static_cast<int64_t>(value));
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

}  // namespace grouppath::tables
