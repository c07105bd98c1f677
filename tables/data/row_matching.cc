#include "tables/data/row_matching.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

// Whether the names are those that R and pandas make up: 1, 2, 3 or 0, 1, 2.
bool OnlyCountsRows(const Table& table) {
  const int start = table.row_names.front() == "0" ? 0 : 1;
  for (int row = 0; row < table.rows; ++row) {
    if (ParseCount(table.row_names[row]) != start + row) return false;
  }
  return true;
}

bool MatchByName(const Table& x, const Table& y, ReadNotes& notes) {
  if (x.row_names.empty() || y.row_names.empty() || x.row_names == y.row_names) return false;
  const int counting = (OnlyCountsRows(x) ? 1 : 0) + (OnlyCountsRows(y) ? 1 : 0);
  if (x.rows != y.rows || counting == 0 || (counting == 1 && ShareRowName(x, y))) return true;
  Warn(notes, x.file, " and ", y.file,
       " name their rows differently, and one only counts them, so they were matched by position");
  return false;
}

std::unordered_map<std::string_view, int> IndexRows(const Table& table) {
  std::unordered_map<std::string_view, int> rows;
  for (int row = 0; row < table.rows; ++row) {
    if (!rows.emplace(table.row_names[row], row).second) {
      Refuse(table.file, " has several rows named ", Quoted(table.row_names[row]),
             ", so the two files cannot be matched by name");
    }
  }
  return rows;
}

}  // namespace

bool ShareRowName(const Table& x, const Table& y) {
  const std::unordered_set<std::string_view> names(x.row_names.begin(), x.row_names.end());
  return std::ranges::any_of(y.row_names, [&](const auto& name) { return names.contains(name); });
}

std::optional<int> FindColumnOfRowNames(const Table& x, const Table& y) {
  if (x.row_names.empty() || !y.grid) return std::nullopt;
  const std::unordered_set<std::string> names(x.row_names.begin(), x.row_names.end());
  for (int column = 0; column < y.columns; ++column) {
    // Responses that are numbers may equal the row names by chance.
    if (y.finite[column] && Fold(y.Name(column)) != Fold(x.row_names_heading)) continue;
    std::unordered_set<std::string> found;
    for (int row = 0; row < y.rows; ++row) {
      if (std::string text = y.Text(row, column); names.contains(text))
        found.insert(std::move(text));
    }
    if (2 * std::ssize(found) > std::min(x.rows, y.rows)) return column;
  }
  return std::nullopt;
}

void MatchRows(Selection& x, Selection& y, bool drop_unmatched, ReadNotes& notes) {
  const Table& left = x.table;
  const Table& right = y.table;
  if (!MatchByName(left, right, notes)) {
    if (left.rows != right.rows) {
      const bool transposed = left.columns == right.rows;
      const bool off_by_one = std::abs(left.rows - right.rows) == 1;
      Refuse(left.file, " has ", Count(left.rows, "row"), ", but ", right.file, " has ", right.rows,
             off_by_one && !transposed
                 ? Message("; if a first line was misread, pass ", Mention{kHeader, "true"}, ", ",
                           Mention{kHeader, "false"}, " or ", kSkipLines)
                 : AdviseTranspose(transposed));
    }
    y.rows = x.rows;
    return;
  }

  const auto left_rows = IndexRows(left);
  const auto right_rows = IndexRows(right);
  const auto check = [&](const Table& from, const Table& to, const auto& rows) {
    std::vector<std::string> absent;
    for (const std::string& name : from.row_names) {
      if (!rows.contains(name)) absent.push_back(name);
    }
    if (absent.empty()) return;
    const std::string fact = Join(to.file, " lacks ", Count(std::ssize(absent), "row"), " of ",
                                  from.file, ": ", ListSome(absent));
    if (std::ssize(absent) == from.rows) {
      Refuse(fact, "; give the rows the same names, or pass ", Mention{kTranspose, "true"},
             " if they are features");
    }
    if (!drop_unmatched)
      Refuse(fact, "; to leave such rows out, pass ", Mention{kDropIncomplete, "true"});
    Warn(notes, fact, "; they were left out");
  };
  check(left, right, right_rows);
  check(right, left, left_rows);
  std::erase_if(x.rows, [&](int row) { return !right_rows.contains(left.row_names[row]); });
  y.rows.clear();
  for (const int row : x.rows) y.rows.push_back(right_rows.at(left.row_names[row]));
  notes.accounts.back() += ", rows matched by name";
}

}  // namespace grouppath::tables
