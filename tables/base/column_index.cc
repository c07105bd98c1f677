#include "tables/base/column_index.h"

#include <cctype>
#include <numeric>
#include <tuple>
#include <utility>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

// Not fnmatch, to which brackets are special, as in "mass [kDa]", and whose ? follows the locale.
bool FitsPattern(std::string_view pattern, std::string_view name) {
  // What is left of both if the last * takes one more character.
  std::optional<std::pair<std::string_view, std::string_view>> retry;
  while (!name.empty()) {
    if (pattern.starts_with('*')) {
      pattern.remove_prefix(1);
      retry = {pattern, name};
    } else if (pattern.starts_with('?') || pattern.starts_with(name.front())) {
      name.remove_prefix(pattern.front() == '?' ? FirstCharacter(name).size : 1);
      pattern.remove_prefix(1);
    } else if (retry) {
      retry->second.remove_prefix(FirstCharacter(retry->second).size);
      std::tie(pattern, name) = *retry;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*') == pattern.npos;
}

}  // namespace

ColumnIndex::ColumnIndex(const std::vector<std::string>& names, int columns, std::string prefix,
                         int first)
    : names_(names), columns_(columns), prefix_(std::move(prefix)), first_(first) {
  exact_.reserve(names.size());
  for (int column = 0; column < std::ssize(names); ++column) exact_.emplace(names[column], column);
}

std::optional<int> ColumnIndex::Find(std::string_view name) {
  if (names_.empty()) {
    const int letter = name.empty() ? 0 : std::tolower(name.front() & 0xff);
    if (letter == 'v' || letter == prefix_.front()) name.remove_prefix(1);
    const int64_t position = ParseCount(name).value_or(-1) - first_;
    if (position < 0 || position >= columns_) return std::nullopt;
    return static_cast<int>(position);
  }
  if (const std::optional<int> found = FindExactly(name)) return found;
  if (folded_.empty()) {
    for (int column = 0; column < columns_; ++column) folded_.emplace(Fold(names_[column]), column);
  }
  const auto [first, end] = folded_.equal_range(Fold(name));
  if (first == end) return std::nullopt;
  if (const auto second = std::next(first); second != end) {
    Refuse(Quoted(name), " could be column ", Quoted(names_[first->second]), " or ",
           Quoted(names_[second->second]), "; spell it as one of them");
  }
  return first->second;
}

std::optional<int> ColumnIndex::FindExactly(std::string_view name) const {
  const auto found = exact_.find(name);
  return found == exact_.end() ? std::nullopt : std::optional(found->second);
}

// Names may have colons too, as chr1:100 does, so each colon is tried.
std::vector<int> ColumnIndex::Range(std::string_view range) {
  for (size_t colon = range.find(':'); colon != range.npos; colon = range.find(':', colon + 1)) {
    const std::optional<int> first = Find(range.substr(0, colon));
    const std::optional<int> last = first ? Find(range.substr(colon + 1)) : std::nullopt;
    if (!last) continue;
    if (*last < *first) {
      Refuse("the range ", Quoted(range), " runs backwards: ", Quoted(range.substr(colon + 1)),
             " comes first in the file");
    }
    std::vector<int> columns(*last - *first + 1);
    std::iota(columns.begin(), columns.end(), *first);
    return columns;
  }
  return {};
}

std::vector<int> ColumnIndex::Expand(std::string_view pattern) {
  std::vector<int> columns = Range(pattern);
  if (!columns.empty() || pattern.find_first_of("*?") == pattern.npos) return columns;
  for (const bool loosely : {false, true}) {
    const std::string sought = loosely ? Fold(pattern) : std::string(pattern);
    for (int column = 0; column < columns_; ++column) {
      const std::string name =
          names_.empty() ? prefix_ + std::to_string(column + first_) : names_[column];
      if (FitsPattern(sought, loosely ? Fold(name) : name)) columns.push_back(column);
    }
    if (!columns.empty()) break;
  }
  return columns;
}

}  // namespace grouppath::tables
