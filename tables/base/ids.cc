#include "tables/base/ids.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "tables/base/numbers.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

bool IsSeparator(char c) { return absl::ascii_isascii(c) && !absl::ascii_isalnum(c); }

}  // namespace

std::string IdKey(std::string_view id) {
  id = Trim(id);
  // R writes 100000 as 1e+05, but 2E5 may be a well or a clone.
  if (id.ends_with(".0") || id.find("e+") != id.npos) {
    const double number = NumberOrNaN(id, '.');
    if (IsWhole(number) && number >= 0) return FormatNumber(number);
  }
  // Separators count only between digits, where 1-12 is not 11-2.
  std::string key;
  bool separated = false;
  for (const char c : id) {
    if (IsSeparator(c)) {
      separated = true;
      continue;
    }
    if (separated && absl::ascii_isdigit(c) && !key.empty() && absl::ascii_isdigit(key.back())) {
      key += '.';
    }
    separated = false;
    key += c;
  }
  key = Fold(key);
  if (key.size() > 1 && key[0] == 'x' && absl::ascii_isdigit(key[1])) key.erase(0, 1);
  if (IsNumericId(key)) key.erase(0, std::min(key.find_first_not_of('0'), key.size() - 1));
  // -1 is not 1, and a well A+ is not A-.
  if (id.starts_with('-')) key.insert(0, "-");
  if (id.ends_with('+') || id.ends_with('-')) key += id.back();
  return key;
}

bool IsNumericId(std::string_view key) {
  return !key.empty() && key.find_first_not_of("0123456789") == key.npos;
}

std::optional<std::string> IdWithin(std::string_view name,
                                    const std::unordered_set<std::string>& keys) {
  // The work grows as the square of a name's parts, and a path has fewer than this.
  constexpr size_t kMostParts = 24;
  std::vector<size_t> starts;
  std::vector<size_t> ends;
  for (size_t at = 0; at < name.size(); ++at) {
    if (IsSeparator(name[at])) continue;
    if (at == 0 || IsSeparator(name[at - 1])) starts.push_back(at);
    // The aligner STAR appends to a name without a separator.
    const std::string_view rest = name.substr(at + 1);
    if (rest.empty() || IsSeparator(rest[0]) || rest.starts_with("Aligned")) ends.push_back(at + 1);
  }
  if (ends.size() > kMostParts) return std::nullopt;
  std::string longest;
  bool tied = false;
  for (const size_t start : starts) {
    for (const size_t end : ends) {
      if (end <= start) continue;
      const std::string key = IdKey(name.substr(start, end - start));
      if (key.size() < longest.size() || key == longest || !keys.contains(key) ||
          key.find_first_not_of("0123456789.") == key.npos) {
        continue;
      }
      tied = key.size() == longest.size();
      longest = key;
    }
  }
  return longest.empty() || tied ? std::nullopt : std::optional(longest);
}

std::string PersonKey(std::string_view family, std::string_view id) {
  return std::string(family).append(" ").append(id);
}

}  // namespace grouppath::tables
