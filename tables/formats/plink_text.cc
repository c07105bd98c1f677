// PLINK's tables of people: counts of alleles (.raw), phenotypes, covariates, principal components,
// .fam and .psam. Each starts with a family's id and a person's, or with the person's alone. Under
// other headings than FID and IID, or none, they are known by the people of the genotypes' file.

#include "tables/formats/plink_text.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "absl/strings/match.h"
#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

// How many columns of ids the header starts with: 2, 1, or 0 if it is not PLINK's.
int CountIdHeadings(std::string_view text) {
  std::vector<std::string_view> words;
  while (words.empty() && !text.empty()) words = SplitWords(TakeLine(text), 2);
  if (words.size() < 2) return 0;
  if (words[0].starts_with('#')) words[0].remove_prefix(1);
  if (words[0] == "IID") return 1;
  return Fold(words[0]) == "fid" && Fold(words[1]) == "iid" ? 2 : 0;
}

bool HasPlinkHeader(std::string_view text) { return CountIdHeadings(text) > 0; }

bool StartsWithPeople(const Table& table, const Expectations& expected) {
  if (table.columns < 3) return false;
  std::unordered_set<std::string> people;
  // Files often disagree on the families, which may be all 0, or the person's own id.
  std::unordered_set<std::string> persons;
  bool families = table.names.empty();
  for (int row = 0; row < table.rows; ++row) {
    const std::string family = table.Text(row, 0);
    const std::string person = table.Text(row, 1);
    std::string key = PersonKey(family, person);
    if (expected.people.contains(key)) people.insert(std::move(key));
    if (!expected.ids.contains(IdKey(person))) continue;
    persons.insert(person);
    // Otherwise the first column is a measurement, or the ids themselves.
    const double number = table.Number(row, 0);
    families = families && (std::isnan(number) || IsWhole(number)) &&
               (family == person || !expected.ids.contains(IdKey(family)));
  }
  const auto found = std::max(std::ssize(people), families ? std::ssize(persons) : 0);
  return 2 * found > std::min(table.rows, expected.id_rows);
}

// The header of a .raw has nothing but its id and an allele to tell a variant by.
void RefuseRepeatedVariants(const File& file) {
  std::string_view text = Trim(file.bytes);
  std::string_view header = TakeLine(text);
  for (const std::string_view heading : kPedigree) {
    if (TakeWord(header) != heading) return;
  }
  std::unordered_set<std::string_view> seen;
  for (std::string_view name; !(name = TakeWord(header)).empty();) {
    if (seen.insert(name).second) continue;
    Refuse(file.name, " has several variants named ", Quoted(name),
           "; export it again with plink2 --set-all-var-ids '@:#:$r:$a', or pass the .bed instead");
  }
}

// Whether the numbers of `column` are 1 and 2, and 0 too.
bool HasUnknownStatus(const Table& table, int column) {
  std::array<bool, 3> seen{};
  for (int row = 0; row < table.rows; ++row) {
    const double value = table.Number(row, column);
    if (std::isnan(value)) continue;
    if (value != 0 && value != 1 && value != 2) return false;
    seen[static_cast<size_t>(value)] = true;
  }
  return seen[0] && seen[1] && seen[2];
}

void MarkMinusNine(Table& table, int column, ReadNotes& notes) {
  constexpr double kCode = -9;
  int count = 0;
  bool near = false;
  for (int row = 0; row < table.rows; ++row) {
    const double value = table.Number(row, column);
    count += value == kCode ? 1 : 0;
    near = near || (value != kCode && std::abs(value - kCode) <= 1);
  }
  if (count == 0) return;
  if (!near) table.MarkMissing("-9", column);
  Warn(
      notes, table.file, ", column ", Quoted(table.Name(column)), " has -9 in ",
      Count(count, "row"),
      near
          ? ", which was kept since other values are near it; if it means missing, write NA instead"
          : ", which was taken as missing, as PLINK takes it");
}

bool HasPedigree(const Table& table) {
  return table.names.size() >= kPedigree.size() &&
         std::equal(kPedigree.begin(), kPedigree.end(), table.names.begin());
}

// Counts are named rs123_A, or rs123_A(/G) with the other allele.
void FindGenotypes(int first, Table& table) {
  const auto counts_allele = [&](const std::string& name) {
    // Without the pedigree, these may be phenotypes such as trait_1.
    const size_t end = name.rfind('_');
    return end != name.npos &&
           (HasPedigree(table) || name.find_first_not_of("ACGT(/)", end + 1) == name.npos);
  };
  if (first >= std::ssize(table.names)) return;
  const auto names = std::ranges::subrange(table.names.begin() + first, table.names.end());
  if (!std::ranges::all_of(names, counts_allele)) return;
  const auto is_count = [&](int column) {
    for (int row = 0; row < table.rows; ++row) {
      if (table.Number(row, column) < 0 || table.Number(row, column) > 2) return false;
    }
    return true;
  };
  if (!HasPedigree(table) && !(is_count(first) && is_count(table.columns - 1))) return;
  table.alleles.resize(table.columns);
  for (int column = first; column < table.columns; ++column) {
    std::string& name = table.names[column];
    Alleles& alleles = table.alleles[column];
    if (const size_t other = name.rfind("(/"); other != name.npos && name.ends_with(')')) {
      alleles.other = name.substr(other + 2, name.size() - other - 3);
      name.erase(other);
    }
    // With --recode AD, a second column says whether the two copies differ.
    if (!name.ends_with("_HET")) alleles.counted = name.substr(name.rfind('_') + 1);
  }
}

Table ReadPlinkText(File& file, const ReadOptions& given, const Expectations& expected,
                    ReadNotes& notes) {
  int ids = CountIdHeadings(file.bytes);
  const bool other_names = !given.row_names.empty() && Fold(given.row_names) != "iid";
  if (given.transpose || given.no_row_names || other_names) {
    return kDelimited.read(file, given, expected, notes);
  }
  ReadOptions options = given;
  options.row_names.clear();
  options.no_row_names = true;
  Table table;
  if (ids > 0) {
    if (const size_t start = file.bytes.find_first_not_of(" \t\n"); file.bytes[start] == '#') {
      file.bytes.erase(start, 1);
    }
    RefuseRepeatedVariants(file);
    options.header = true;
    // A header that does not fit its rows is a fault, not a title.
    options.skip_lines = given.skip_lines.value_or(0);
    table = kDelimited.read(file, options, {}, notes);
  } else {
    File copy = file;
    ReadNotes extended = notes;
    table = kDelimited.read(copy, options, expected, extended);
    if (!StartsWithPeople(table, expected)) return kDelimited.read(file, given, expected, notes);
    notes = std::move(extended);
    ids = 2;
    const bool fam = absl::EndsWith(file.name, ".fam") || absl::EndsWith(file.name, ".fam.gz");
    if (fam && table.names.empty() && table.columns == std::ssize(kPedigree)) {
      table.names.assign(kPedigree.begin(), kPedigree.end());
    }
  }
  if (table.columns <= ids) Refuse(table.file, " has ids, but no other columns");

  NamePeople(ids, table);
  const bool raw = HasPedigree(table) && table.columns > std::ssize(kPedigree);
  for (int column = ids; column < std::min<int>(table.names.size(), kPedigree.size()); ++column) {
    const std::string& name = table.names[column];
    const bool sex = name == "SEX" && (HasPedigree(table) || absl::EndsWith(file.name, ".psam"));
    if (raw || sex || name == "PAT" || name == "MAT" || name == "SID") table.aside.insert(column);
  }
  if (!expected.second) FindGenotypes(static_cast<int>(table.aside.size()), table);
  table.account.insert(table.account.begin(), "PLINK");
  table.account.push_back(table.names.empty() ? "ids in the first two columns"
                                              : "row names in " + Quoted(table.row_names_heading));
  return table;
}

}  // namespace

void NamePeople(int ids, Table& table) {
  for (int row = 0; row < table.rows; ++row) {
    if (ids == 2) table.family_ids.push_back(table.Text(row, 0));
    table.person_ids.push_back(table.Text(row, ids - 1));
  }
  table.row_names = table.person_ids;
  table.row_names_heading = table.names.empty() ? "IID" : table.names[ids - 1];
  // People go by their own ids, unless those repeat from one family to another.
  const std::unordered_set<std::string_view> distinct(table.person_ids.begin(),
                                                      table.person_ids.end());
  if (ids == 2 && std::ssize(distinct) < table.rows) {
    for (int row = 0; row < table.rows; ++row)
      table.row_names[row].insert(0, table.family_ids[row] + "_");
    table.row_names_heading = "FID_IID";
  }
  table.row_names_certain = true;
  table.aside.insert({0, ids - 1});
  table.MarkMissing("-9");
  if (!HasPedigree(table)) return;
  // A sex of 0 is unknown, and so is a phenotype of 0 beside controls, 1, and cases, 2.
  constexpr int kSex = 4;
  constexpr int kPhenotype = 5;
  table.MarkMissing("0", kSex);
  bool cases = false;
  for (int row = 0; row < table.rows; ++row) {
    const double value = table.Number(row, kPhenotype);
    if (!std::isnan(value) && value != 0 && value != 1 && value != 2) return;
    cases = cases || value == 2;
  }
  if (cases) table.MarkMissing("0", kPhenotype);
}

void HeedPlinkCodes(Table& table, const Expectations& expected, ReadNotes& notes) {
  if (!table.grid) return;
  std::vector<int> columns;
  std::vector<int> named;
  for (int column = 0; column < table.columns; ++column) {
    if (table.aside.contains(column)) continue;
    columns.push_back(column);
    if (expected.names.contains(Fold(table.Name(column)))) named.push_back(column);
  }
  // One of PLINK's own tables has had its -9 marked.
  if (table.person_ids.empty()) {
    for (const int column : columns) MarkMinusNine(table, column, notes);
    table.FindFiniteColumns();
  }
  std::vector<std::string> doubtful;
  for (const int column : named.empty() ? columns : named) {
    if (HasUnknownStatus(table, column)) doubtful.push_back(table.Name(column));
  }
  if (doubtful.empty() || !expected.responses) return;
  Warn(notes, table.file, ": 0 was kept as a value beside 1 and 2 in ", ListSome(doubtful),
       "; if it means an unknown status, as it does to PLINK, write NA instead");
}

void FillMissingCalls(Table& table, ReadNotes& notes) {
  if (table.alleles.empty() || table.binary) return;
  int64_t filled = 0;
  for (int column = 0; column < table.columns; ++column) {
    if (table.finite[column] || table.aside.contains(column)) continue;
    int missing = 0;
    int calls = 0;
    for (int row = 0; row < table.rows; ++row) {
      calls += std::isfinite(table.Number(row, column)) ? 1 : 0;
      missing += table.IsMissing(row, column) ? 1 : 0;
    }
    if (calls + missing < table.rows) continue;
    table.finite[column] = true;
    filled += missing;
  }
  if (filled == 0) return;
  Warn(notes, table.file, " has ", Count(filled, "missing call"),
       "; each stands for its variant's mean");
}

const Format kPlinkText = {.name = "plink", .detect = HasPlinkHeader, .read = ReadPlinkText};

}  // namespace grouppath::tables
