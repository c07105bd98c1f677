#include "tables/data/row_matching.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <utility>

#include "tables/base/refusal.h"
#include "tables/identity/id_columns.h"
#include "tables/identity/shared_ids.h"

namespace grouppath::tables {
namespace {

Pairing PairByPosition(const Table& x, const Table& y, const ReadOptions& options,
                       ReadNotes& notes) {
  if (x.rows != y.rows) {
    const auto numeric = x.HasColumns() ? std::ranges::count(x.finite, true) : x.columns;
    const bool transposed = (x.columns == y.rows || numeric == y.rows) && !options.transpose &&
                            (!x.oriented || (x.grid && !x.by_column && x.declared.empty()));
    const bool off_by_one = std::abs(x.rows - y.rows) == 1;
    Refuse(x.file, " has ", Count(x.rows, "row"), ", but ", y.file, " has ", y.rows,
           ", and they share no ids",
           x.grid && x.by_column && x.rows > y.rows
               ? Message("; name any columns that describe the features in ", kAnnotation)
           : off_by_one && !transposed
               ? Message("; if a first line was misread, pass ", Mention{kHeader, "true"}, ", ",
                         Mention{kHeader, "false"}, " or ", kSkipLines)
               : AdviseTranspose(transposed));
  }
  if (!x.row_names.empty() && !y.row_names.empty() && !options.by_position) {
    Warn(
        notes, x.file, " and ", y.file,
        " name their rows differently, and one only counts them, so they were matched by position");
  }
  notes.accounts.back() += ", rows matched by position";
  Pairing pairing{.partners = std::vector<int>(x.rows)};
  std::iota(pairing.partners.begin(), pairing.partners.end(), 0);
  return pairing;
}

// Refuses or reports the `absent` rows of `from` that `to` lacks.
void ReportUnmatched(const Table& from, const Table& to, const std::vector<std::string>& absent,
                     bool allowed, ReadNotes& notes) {
  if (absent.empty()) return;
  const std::string fact = Join(to.file, " lacks ", Count(std::ssize(absent), "row"), " of ",
                                from.file, ": ", ListSome(absent));
  if (allowed) {
    Warn(notes, fact, "; they were left out");
    return;
  }
  const bool annotated = from.grid && from.by_column && from.prefix == "x";
  Refuse(fact, "; to leave such rows out, pass ", Mention{kDropIncomplete, "true"},
         annotated ? Message("; name any that describe the features in ", kAnnotation) : "");
}

std::optional<SharedIds> IdsToMatchBy(const Table& x, const Table& y, const ReadOptions& options,
                                      const Expectations& expected) {
  if (options.by_position || options.no_row_names) return std::nullopt;
  return FindSharedIds(TableOfIds(x), y, expected);
}

Link LinkOf(const std::optional<SharedIds>& ids) {
  if (!ids) return Link::kPosition;
  return ids->row_numbers ? Link::kRowNumbers : Link::kIds;
}

}  // namespace

Link FindLink(const Table& x, const Table& y, const ReadOptions& options,
              const Expectations& expected) {
  return LinkOf(IdsToMatchBy(x, y, options, expected));
}

void RequireSamePairs(const Table& x, const Selection& first, const Selection& second,
                      const Expectations& expected) {
  const std::optional<SharedIds> ids = FindSharedIds(first.table, second.table, expected);
  for (size_t i = 0; LinkOf(ids) == Link::kIds && i < first.rows.size(); ++i) {
    const int partner = ids->partners[first.rows[i]];
    if (partner < 0 || partner == second.rows[i]) continue;
    Refuse(first.table.file, " shares no ids with ", x.file, ", and those that it shares with ",
           second.table.file, " show that it is in another order; add the ids of ", x.file,
           " to it");
  }
}

Pairing MatchRows(Table& x, Table& y, const ReadOptions& options, const Expectations& expected,
                  ReadNotes& notes) {
  std::optional<SharedIds> ids = IdsToMatchBy(x, y, options, expected);
  if (!ids) return PairByPosition(x, y, options, notes);

  std::vector<bool> used(y.rows);
  std::vector<std::string> only_x;
  std::vector<std::string> only_y;
  for (int row = 0; row < x.rows; ++row) {
    if (ids->partners[row] >= 0) used[ids->partners[row]] = true;
    if (ids->partners[row] < 0) only_x.push_back(ids->x.values[row]);
  }
  for (int row = 0; row < y.rows; ++row) {
    if (!used[row]) only_y.push_back(ids->y.values[row]);
  }
  if (std::ssize(only_x) == x.rows) {
    Refuse(y.file, " lacks ", Count(x.rows, "row"), " of ", x.file, ": ", ListSome(only_x),
           "; its own are ", ListSome(only_y), "; give the rows the same names",
           x.rows == y.rows
               ? Message(", or if they are in the same order, pass ", Mention{kByPosition, "true"})
               : AdviseTranspose(x.columns == y.rows && !options.transpose));
  }
  ReportUnmatched(x, y, only_x, options.drop_incomplete, notes);
  // PLINK's files of phenotypes cover a whole cohort, and a file of covariates any samples.
  ReportUnmatched(y, x, only_y,
                  options.drop_incomplete || !x.person_ids.empty() || !expected.responses, notes);

  Pairing pairing{.partners = std::move(ids->partners), .link = LinkOf(ids)};
  if (ids->row_numbers && x.rows == y.rows && !std::ranges::is_sorted(pairing.partners)) {
    Advise(notes, options.wording, x.file, " and ", y.file,
           " were matched by what may be row numbers, which holds only if both were numbered in "
           "one order; if their rows are in the same order now, pass ",
           Mention{kByPosition, "true"});
  }
  Table& of_x = TableOfIds(x);
  std::string& account = notes.accounts.back();
  account += ", rows matched by name";
  if (!ids->x.columns.empty() || !ids->y.columns.empty()) {
    const auto place = [](const Table& table, const RowIds& own) {
      const bool numbered = table.names.empty() && own.heading.empty() && !own.columns.empty();
      return numbered ? Join("column ", own.columns.front() + 1)
             : own.heading.empty() || (table.by_column && !own.in_column) ? "the row names"
                                                                          : Quoted(own.heading);
    };
    account += Join(" (", place(y, ids->y), " here, ", place(of_x, ids->x), " in ", x.file, ")");
  }
  if (!ids->difference.empty()) account += ", " + ids->difference;
  of_x.aside.insert(ids->x.columns.begin(), ids->x.columns.end());
  y.aside.insert(ids->y.columns.begin(), ids->y.columns.end());
  if (ids->x.in_column) {
    pairing.id_column = of_x.Name(ids->x.columns.front());
    x.row_names = std::move(ids->x.values);
    x.row_names_heading = ids->x.heading;
  }
  return pairing;
}

}  // namespace grouppath::tables
