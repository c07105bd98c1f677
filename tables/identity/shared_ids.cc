#include "tables/identity/shared_ids.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/identity/id_columns.h"

namespace grouppath::tables {
namespace {

using IdList = std::vector<std::string>;

// What it means that two columns share values, from the least to the most.
enum class Evidence {
  kNone,
  // One only counts the rows, as it would whatever their order, or did so before they were sorted.
  kRowNumbers,
  // Ids, or else ranks or the like.
  kDoubtful,
  kIds,
};

// A column of each table.
struct IdPair {
  bool SameHeading() const { return !x->heading_key.empty() && x->heading_key == y->heading_key; }
  bool BothRowNames() const { return !x->column && !y->column; }
  int Fewest() const { return std::min(x->distinct, y->distinct); }
  bool MostAreShared() const { return 2 * shared > Fewest(); }
  auto Rank() const {
    return std::tuple(evidence, SameHeading() && MostAreShared(), shared, BothRowNames());
  }

  const IdColumn* x;
  const IdColumn* y;
  std::vector<int> partners;
  int shared = 0;
  std::string difference;
  Evidence evidence = Evidence::kNone;
};

// The first id of `ids` that is there twice.
std::optional<std::string> FirstRepeat(const IdList& ids) {
  std::unordered_set<std::string_view> seen(ids.size());
  for (const std::string& id : ids) {
    if (!id.empty() && !seen.insert(id).second) return id;
  }
  return std::nullopt;
}

// Pairs the rows by `x` and `y`, if that pairs more than `pair` does.
void TryPairing(const IdList& x, const IdList& y, std::string_view difference, IdPair& pair) {
  std::unordered_map<std::string_view, int> rows(y.size());
  for (int row = 0; row < std::ssize(y); ++row) rows.emplace(y[row], row);
  std::vector<int> partners(x.size(), -1);
  std::vector<bool> used(y.size());
  for (int row = 0; row < std::ssize(x); ++row) {
    const auto partner = x[row].empty() ? rows.end() : rows.find(x[row]);
    if (partner == rows.end()) continue;
    partners[row] = partner->second;
    used[partner->second] = true;
  }
  const auto shared = static_cast<int>(std::ranges::count(used, true));
  if (!pair.partners.empty()) {
    // Only ids as they are written may repeat, and then they are refused by name.
    if (shared <= pair.shared || FirstRepeat(x) || FirstRepeat(y)) return;
  }
  pair.partners = std::move(partners);
  pair.shared = shared;
  pair.difference = difference;
}

IdPair Compare(const IdColumn& x, const IdColumn& y) {
  IdPair pair{.x = &x, .y = &y};
  TryPairing(x.values, y.values, "", pair);
  if (pair.shared < pair.Fewest() && (x.keys != x.values || y.keys != y.values)) {
    TryPairing(x.keys, y.keys, "spelled differently", pair);
  }
  return pair;
}

std::vector<int64_t> SortedNumbers(const IdColumn& ids) {
  std::vector<int64_t> numbers;
  for (const std::string& key : ids.keys) {
    if (const auto number = ParseCount(key)) numbers.push_back(*number);
  }
  std::ranges::sort(numbers);
  return numbers;
}

// Whether whole numbers would hardly be shared this often by chance. If a share d of the numbers
// near one of m values is in the other column, the chance of s matches is at most C(m, s) d^s. The
// matches one step up or down measure d where the values cluster, as counts do near 0.
bool IsBeyondChance(const IdPair& pair) {
  // Over the few hundred pairs of columns that are compared, under one false match in a thousand.
  constexpr double kLeastChance = 1e-6;
  std::vector<int64_t> few = SortedNumbers(*pair.x);
  std::vector<int64_t> many = SortedNumbers(*pair.y);
  if (few.size() > many.size()) std::swap(few, many);
  // Numbers too long to parse are no measurements.
  if (few.empty()) return true;
  int64_t step = 0;
  for (const int64_t number : many) step = std::gcd(step, number - many.front());
  if (step == 0) return false;
  const auto neighbours = std::ranges::count_if(
      few, [&](int64_t number) { return std::ranges::binary_search(many, number - step); });
  const double m = pair.Fewest();
  const double s = pair.shared;
  const double places = 1 + (static_cast<double>(many.back() - many.front()) / step);
  const double density = std::max(many.size() / places, neighbours / m);
  const double log_ways = std::lgamma(m + 1) - std::lgamma(s + 1) - std::lgamma(m - s + 1);
  return log_ways + (s * std::log(density)) < std::log(kLeastChance);
}

// Fewer rows than this are shuffled 1, 2, 3 by accident.
constexpr int kFewestRows = 5;

// Whether numbers lie too close to all differ, unless they were given out one by one. Of m
// measurements among k places, none repeats with a chance of about exp(−m(m − 1) / 2k).
bool AreSerialNumbers(const IdColumn& ids) {
  // A chance of under one in a thousand.
  constexpr double kLeastExponent = 7;
  const std::vector<int64_t> numbers = SortedNumbers(ids);
  if (std::ssize(numbers) < kFewestRows || std::ssize(numbers) > ids.distinct) return false;
  const auto m = static_cast<double>(numbers.size());
  const double places = 1 + static_cast<double>(numbers.back() - numbers.front());
  return places == m || m * (m - 1) > 2 * kLeastExponent * places;
}

// Numbers of which the tables share only a part: the ids of two cohorts, or else a coincidence.
Evidence WeighOverlap(const IdPair& pair) {
  const IdColumn& x = *pair.x;
  const IdColumn& y = *pair.y;
  const auto numbers_rows = [](const IdColumn& ids) { return ids.may_be_stale && !ids.column; };
  const bool serial =
      !numbers_rows(x) && !numbers_rows(y) && AreSerialNumbers(x) && AreSerialNumbers(y);
  if (!serial && (pair.shared < kFewestRows || FirstRepeat(x.values) || FirstRepeat(y.values) ||
                  !IsBeyondChance(pair))) {
    return Evidence::kNone;
  }
  return x.certain || y.certain ? Evidence::kIds : Evidence::kDoubtful;
}

// Numbers under different headings, which fill their range so that chance says nothing.
Evidence WeighConsecutive(const IdPair& pair, bool made_up) {
  if (pair.Fewest() < kFewestRows) return Evidence::kNone;
  if (10 * pair.shared < 9 * pair.Fewest()) return WeighOverlap(pair);
  const bool both_lead = pair.x->leads && pair.y->leads && !made_up;
  const auto has = [&](const char* key) { return std::ranges::count(pair.x->keys, key) > 0; };
  const bool same_rows = 10 * pair.shared >= 9 * std::max(pair.x->distinct, pair.y->distinct);
  // Ranks start from 1, and counts of one digit may fill a range by chance.
  const bool small = has("1") || (!both_lead && has("5"));
  if (same_rows && !small && !made_up) return Evidence::kIds;
  if (pair.x->keys == pair.y->keys) {
    return !both_lead ? Evidence::kNone : pair.x->counts ? Evidence::kRowNumbers : Evidence::kIds;
  }
  return Evidence::kDoubtful;
}

Evidence Weigh(const IdPair& pair) {
  const IdColumn& x = *pair.x;
  const IdColumn& y = *pair.y;
  if (pair.shared == 0) return Evidence::kNone;
  if (x.certain && y.certain) return Evidence::kIds;
  const auto is_made_up = [](const IdColumn& ids) {
    return ids.counts && !ids.column && ids.heading_key.empty() && !ids.certain;
  };
  const bool made_up = is_made_up(x) || is_made_up(y);
  if (x.counts && y.counts && (pair.BothRowNames() || pair.SameHeading())) {
    // R counts from 1, and pandas from 0.
    const bool two_programs = pair.BothRowNames() && x.values.size() == y.values.size() &&
                              x.values.front() != y.values.front();
    return two_programs ? Evidence::kNone : Evidence::kRowNumbers;
  }
  if (pair.BothRowNames() ||
      (pair.SameHeading() && (pair.MostAreShared() || (x.leads && y.leads)))) {
    // Two frames that were numbered apart share no more numbers than chance would have it.
    const bool stale = (x.may_be_stale || y.may_be_stale) &&
                       (made_up || !pair.MostAreShared() || !IsBeyondChance(pair));
    return stale ? Evidence::kRowNumbers : Evidence::kIds;
  }
  if ((x.certain || y.certain) && pair.MostAreShared()) return Evidence::kIds;
  if (!x.numeric || !y.numeric) {
    // Measurements with a fraction are shared too, if they have few digits.
    const bool words = !ParseAnyNumber(x.values.front());
    const bool enough = pair.MostAreShared() ? pair.shared > 1 : words && pair.shared > 2;
    return enough && (words || pair.shared == pair.Fewest()) ? Evidence::kIds : Evidence::kNone;
  }
  if ((pair.MostAreShared() || pair.SameHeading()) && IsBeyondChance(pair)) return Evidence::kIds;
  return WeighConsecutive(pair, made_up);
}

// Sample names made from file names, or barcodes that start with the patient's.
IdPair CompareParts(const IdColumn& x, const IdColumn& y) {
  const auto parts = [](const IdColumn& longer, const IdColumn& shorter) {
    const std::unordered_set<std::string> keys(shorter.keys.begin(), shorter.keys.end());
    IdList found;
    for (const std::string& id : longer.values) found.push_back(IdWithin(id, keys).value_or(""));
    return found;
  };
  IdPair pair{.x = &x, .y = &y, .partners = std::vector(x.values.size(), -1)};
  TryPairing(parts(x, y), y.keys, "as parts of longer names", pair);
  if (pair.shared == 0) TryPairing(x.keys, parts(y, x), "as parts of longer names", pair);
  if (pair.MostAreShared()) pair.evidence = Evidence::kIds;
  return pair;
}

// What is wrong with a table that has no ids, or whose ids cannot be trusted.
Message AdvisePosition() {
  return {"if the rows are in the same order, pass ", Mention{kByPosition, "true"}};
}

std::string PlaceOfIds(const Table& table, const IdColumn& ids) {
  if (ids.column) return Join(table.file, ", column ", Quoted(table.Name(*ids.column)));
  return ids.heading.empty() ? "the row names of " + table.file
                             : Join(table.file, ", column ", Quoted(ids.heading));
}

Mention NameAsRowNames(const Table& x, const Table& y, const IdPair& pair) {
  const bool in_x = pair.x->column && (!x.names.empty() || !pair.y->column || y.names.empty());
  const Table& table = in_x ? x : y;
  const IdColumn& ids = in_x ? *pair.x : *pair.y;
  if (!ids.column || !table.names.empty()) return {kRowNames, Quoted(ids.heading)};
  return {kRowNames, std::to_string(table.grid_columns[*ids.column] + 1)};
}

// A column that both tables have, with the same values in another order, proves that pairing by
// position would be wrong, even if its values repeat. With `partners`, it tests those instead.
void RefuseOtherOrder(const Table& x, const Table& y, const std::vector<int>& partners = {}) {
  if (x.rows != y.rows || !x.grid || !y.grid || std::ranges::count(partners, -1) > 0) return;
  constexpr int kMostCompared = 16;
  std::unordered_map<std::string, int> in_y;
  for (int column = 0; column < std::ssize(y.names); ++column) {
    in_y.emplace(HeadingKey(y.names[column]), column);
  }
  in_y.erase("");
  int compared = 0;
  for (int column = 0; column < std::ssize(x.names) && compared < kMostCompared; ++column) {
    const auto other = in_y.find(HeadingKey(x.names[column]));
    if (other == in_y.end()) continue;
    ++compared;
    IdList left;
    IdList right;
    for (int row = 0; row < x.rows; ++row) {
      left.push_back(IdKey(x.Text(row, column)));
      right.push_back(IdKey(y.Text(partners.empty() ? row : partners[row], other->second)));
    }
    if (left == right) continue;
    std::ranges::sort(left);
    std::ranges::sort(right);
    if (left != right) continue;
    Refuse(x.file, " and ", y.file, " have the values of column ", Quoted(x.names[column]),
           " in different orders, and no column that identifies each row; add one to both, or ",
           AdvisePosition());
  }
}

// Ids by every sign, but with none in common: the files are of different samples.
bool AreStrangers(const IdColumn& x, const IdColumn& y, size_t same_headings) {
  if (!x.column && !y.column) {
    const bool counted = (x.counts && !x.certain) || (y.counts && !y.certain);
    return !counted || x.values.size() != y.values.size();
  }
  const auto whole_or_text = [](const IdColumn& ids) {
    return ids.numeric || !ParseAnyNumber(ids.values.front());
  };
  return x.leads && y.leads && !x.heading_key.empty() && x.heading_key == y.heading_key &&
         same_headings == 1 && whole_or_text(x);
}

std::unordered_set<std::string> SharedHeadings(const Table& x, const Table& y) {
  std::unordered_set<std::string> in_y = {HeadingKey(y.row_names_heading)};
  for (const std::string& name : y.names) in_y.insert(HeadingKey(name));
  in_y.erase("");
  std::unordered_set<std::string> both;
  const auto add = [&](const std::string& name) {
    if (std::string key = HeadingKey(name); in_y.contains(key)) both.insert(std::move(key));
  };
  add(x.row_names_heading);
  if (x.grid) std::ranges::for_each(x.names, add);
  return both;
}

SharedIds Accept(const Table& x, const Table& y, IdPair pair) {
  if (pair.x->values == pair.y->values) {
    std::iota(pair.partners.begin(), pair.partners.end(), 0);
  } else {
    for (const auto& [table, ids] : {std::pair(&x, pair.x), std::pair(&y, pair.y)}) {
      const std::optional<std::string> repeat = FirstRepeat(ids->values);
      if (!repeat) continue;
      Refuse(table->file, " has several rows named ", Quoted(*repeat),
             ", so the two files cannot be matched by name");
    }
  }
  const auto row_ids = [](const IdColumn& ids) {
    RowIds result{
        .values = ids.values, .heading = ids.heading, .in_column = ids.column.has_value()};
    if (ids.column) result.columns = {*ids.column};
    return result;
  };
  return {row_ids(*pair.x), row_ids(*pair.y), std::move(pair.partners), pair.difference,
          pair.evidence == Evidence::kRowNumbers};
}

// PLINK's people are told apart by family and id together, unless one file has dropped the
// families, as by setting them all to 0.
std::optional<SharedIds> MatchPeople(const Table& x, const Table& y) {
  if (x.family_ids.empty() || y.family_ids.empty()) return std::nullopt;
  const auto people = [](const Table& table) {
    IdColumn ids{.heading = table.row_names_heading};
    for (int row = 0; row < table.rows; ++row) {
      ids.values.push_back(PersonKey(table.family_ids[row], table.person_ids[row]));
    }
    return ids;
  };
  const IdColumn left = people(x);
  const IdColumn right = people(y);
  const IdPair pair = Compare(left, right);
  return pair.shared > 0 ? std::optional(Accept(x, y, pair)) : std::nullopt;
}

// Whether `other` is as good a kind of evidence as `best`, and says that one of its pairs is wrong.
bool Contradicts(const IdPair& other, const IdPair& best) {
  const bool says_nothing =
      (other.x->counts && other.y->counts) || (other.x->numeric && !other.MostAreShared());
  if (other.evidence != best.evidence || says_nothing) return false;
  for (size_t row = 0; row < best.partners.size(); ++row) {
    const int chosen = best.partners[row];
    const int own = other.partners[row];
    // A value that repeats does not choose among its rows.
    if (chosen >= 0 && own >= 0 && other.y->keys[chosen] != other.y->keys[own]) return true;
  }
  return false;
}

// The best of `pairs`, with the other ids that agree with it.
SharedIds Choose(const Table& x, const Table& y, const std::vector<IdPair>& pairs) {
  const IdPair& best = *std::ranges::max_element(pairs, {}, &IdPair::Rank);
  if (best.evidence == Evidence::kDoubtful) {
    Refuse(PlaceOfIds(x, *best.x), " and ", PlaceOfIds(y, *best.y),
           best.shared == best.Fewest() ? " hold the same numbers in different orders"
                                        : " have " + Count(best.shared, "number") + " in common",
           "; if they are ids, pass ", NameAsRowNames(x, y, best), ", or ", AdvisePosition());
  }
  SharedIds ids = Accept(x, y, best);
  for (const IdPair& other : pairs) {
    if (&other == &best || other.evidence == Evidence::kDoubtful) continue;
    if (other.partners != best.partners) {
      if (other.Rank() != best.Rank() && !Contradicts(other, best)) continue;
      const bool in_x = other.x != best.x;
      Refuse(PlaceOfIds(in_x ? x : y, in_x ? *best.x : *best.y), " and ",
             PlaceOfIds(in_x ? x : y, in_x ? *other.x : *other.y), " both hold ids of ",
             in_x ? y.file : x.file, ", but pair the rows differently; name the right one with ",
             kRowNames);
    }
    // Further right, numbers that both files have may be a feature, such as age.
    const bool feature = other.x->numeric && other.x->column > 1 && !other.x->counts;
    if (other.x->column && !feature) ids.x.columns.push_back(*other.x->column);
    if (other.y->column) ids.y.columns.push_back(*other.y->column);
  }
  return ids;
}

}  // namespace

std::optional<SharedIds> FindSharedIds(const Table& x, const Table& y,
                                       const Expectations& expected) {
  if (std::optional<SharedIds> people = MatchPeople(x, y)) return people;
  const std::unordered_set<std::string> headings = SharedHeadings(x, y);
  const std::vector<IdColumn> in_y = FindIdColumns(y, expected, headings);
  const std::vector<IdColumn> in_x =
      in_y.empty() ? std::vector<IdColumn>() : FindIdColumns(x, expected, headings);

  std::vector<IdPair> pairs;
  for (const IdColumn& left : in_x) {
    for (const IdColumn& right : in_y) {
      IdPair pair = Compare(left, right);
      pair.evidence = Weigh(pair);
      if (pair.shared == 0 && left.leads && !left.numeric && !right.numeric) {
        pair = CompareParts(left, right);
      }
      if (pair.evidence != Evidence::kNone) pairs.push_back(std::move(pair));
    }
  }
  const auto identifies = [](const IdPair& pair) { return pair.evidence > Evidence::kRowNumbers; };
  if (std::ranges::any_of(pairs, identifies)) return Choose(x, y, pairs);
  for (const IdColumn& left : in_x) {
    for (const IdColumn& right : in_y) {
      const IdPair pair =
          AreStrangers(left, right, headings.size()) ? Compare(left, right) : IdPair{.shared = -1};
      if (pair.shared == 0) return Accept(x, y, pair);
    }
  }
  if (pairs.empty()) {
    RefuseOtherOrder(x, y);
    return std::nullopt;
  }
  // Row numbers say no more than position does.
  SharedIds numbers = Choose(x, y, pairs);
  RefuseOtherOrder(x, y, numbers.partners);
  return numbers;
}

}  // namespace grouppath::tables
