#include "tables/data/column.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>
#include <unordered_map>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

[[noreturn]] void RefuseCell(const Table& table, int row, int column, const Message& advice = {}) {
  const bool infinite = std::isinf(table.Number(row, column));
  Refuse(table.Place(row, column), ": ", Quoted(table.Text(row, column)),
         infinite ? " is not finite" : " is not a number", infinite ? "" : advice);
}

// Whether `text` says that there is no number, as ".", "ND", "<LOD" and "#DIV/0!" do.
bool IsMarkOfAbsence(const std::string& text) {
  static const std::set<std::string> kMarks = {"",
                                               "bdl",
                                               "bld",
                                               "blod",
                                               "bloq",
                                               "blq",
                                               "bql",
                                               "lod",
                                               "loq",
                                               "m",
                                               "miss",
                                               "na",
                                               "nc",
                                               "nd",
                                               "nil",
                                               "nm",
                                               "none",
                                               "nq",
                                               "nr",
                                               "nt",
                                               "null",
                                               "unk",
                                               "missing",
                                               "unknown",
                                               "notavailable",
                                               "notdetected",
                                               "notapplicable",
                                               "undetermined",
                                               "undetected",
                                               "filtered",
                                               "belowlimit",
                                               "belowlod"};
  if (text.starts_with('#') || (text.starts_with('<') && !LooksLikeQuantity(text))) return true;
  std::string letters = Fold(text);
  std::erase_if(letters, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return kMarks.contains(letters);
}

// What to do about the cells of `column` that are not numbers. Only a fit, which is what
// `categories` says, could take them as categories or fill them.
Message AdviseOnText(const Column& column, bool categories) {
  constexpr size_t kMostMarks = 6;
  const Table& table = column.selection->table;
  std::set<std::string> texts;
  std::set<double> numbers;
  size_t count = 0;
  for (const int row : column.selection->rows) {
    const double number = table.Number(row, column.index);
    if (!std::isnan(number)) {
      numbers.insert(number);
      ++count;
    } else if (!table.IsMissing(row, column.index)) {
      texts.insert(table.Text(row, column.index));
    }
  }
  std::string list;
  for (const std::string& text : texts) list += (list.empty() ? "" : ",") + Quoted(text);
  const bool few = texts.size() <= kMostMarks && count > 0;
  Message na(
      "; if that means a missing value, pass ", Mention{kNa, list}, ", and ",
      Mention{kDropIncomplete, "true"}, " to leave out its row",
      categories ? Message(" or ", Mention{kImpute, "mean"}, " to fill a feature") : Message());
  if (few && std::ranges::all_of(texts, IsMarkOfAbsence)) return na;
  // Measurements would each become a category of their own.
  const bool codes = std::ranges::all_of(numbers, IsWhole) || 2 * numbers.size() <= count;
  return {"; write it as a plain number", few ? na : Message(),
          categories && codes ? Message("; if the column holds categories, pass ",
                                        Mention{kTextColumns, Quoted(column.Name())})
                              : Message()};
}

// Equal for labels that were probably meant to be.
std::string LooseKey(const std::string& label) {
  if (const auto number = ParseNumber(label, '.')) return FormatNumber(*number);
  std::string key = Fold(label);
  if (key.size() > 1 && key.ends_with('.')) key.pop_back();
  return key;
}

}  // namespace

std::string Column::Place() const {
  return Join(selection->table.file, ", column ", Quoted(Name()));
}

std::string Column::Place(size_t i) const {
  return selection->table.Place(selection->rows[i], index);
}

bool Column::IsMissing(size_t i, std::span<const std::string> levels) const {
  if (!IsMissing(i)) return false;
  if (levels.empty()) return true;
  const std::string text = selection->table.Text(selection->rows[i], index);
  return text.empty() || std::ranges::find(levels, text) == levels.end();
}

bool Column::IsText() const {
  if (AllFinite()) return false;
  const Table& table = selection->table;
  if (!table.grid && !table.levels.contains(index)) return false;
  const auto is_word = [&](int row) {
    return std::isnan(table.Number(row, index)) && !table.IsMissing(row, index);
  };
  const auto first_word = std::ranges::find_if(selection->rows, is_word);
  if (first_word == selection->rows.end()) {
    RequireNumbers();
    return false;
  }
  if (Declaration() == Declared::kCategories) return true;
  size_t present = 0;
  size_t quantities = 0;
  bool fractions = false;
  std::set<std::string> words;
  std::set<double> numbers;
  for (const int row : selection->rows) {
    if (table.IsMissing(row, index)) continue;
    ++present;
    const double number = table.Number(row, index);
    if (!std::isnan(number)) {
      ++quantities;
      numbers.insert(number);
      fractions = fractions || (std::isfinite(number) && !IsWhole(number));
      continue;
    }
    std::string text = table.Text(row, index);
    if (LooksLikeQuantity(text)) {
      ++quantities;
    } else {
      words.insert(std::move(text));
    }
  }
  // The second test finds measurements among many cells such as "below limit".
  if (2 * quantities >= present || numbers.size() > words.size() ||
      (fractions && numbers.size() == words.size())) {
    const bool under_header = *first_word == 0 && !table.names.empty() && !table.by_column &&
                              !IsMarkOfAbsence(table.Text(0, index));
    RefuseCell(
        table, *first_word, index,
        Message(under_header ? "; if the header has a second line, such as units, remove it" : "",
                AdviseOnText(*this, true)));
  }
  return true;
}

void Column::RequireNumbers() const {
  for (const int row : selection->rows) {
    if (!std::isfinite(selection->table.Number(row, index)) &&
        !selection->table.IsMissing(row, index))
      RefuseCell(selection->table, row, index, AdviseOnText(*this, false));
  }
}

std::vector<double> Column::Numbers() const {
  RequireNumbers();
  std::vector<double> numbers;
  numbers.reserve(selection->rows.size());
  for (const int row : selection->rows) numbers.push_back(selection->table.Number(row, index));
  return numbers;
}

std::vector<std::string> Column::Labels() const {
  std::vector<std::string> labels;
  std::unordered_map<double, std::string> spellings;
  for (const int row : selection->rows) {
    std::string label = selection->table.Text(row, index);
    const double number = selection->table.Number(row, index);
    // 2.0 and 2 are one class, but 02 and 2.10 may be codes of their own.
    if (IsWhole(number) &&
        (label.find_first_of(".,eE+") != label.npos || label == FormatNumber(number))) {
      // numpy.savetxt writes 2.000000000000000000e+00, but 2E5 may be a clone's name.
      const bool padded = label.find("e+") != label.npos;
      if (padded || label.find_first_of("eE") == label.npos) {
        label = spellings.emplace(number, padded ? FormatNumber(number) : label).first->second;
      }
    }
    labels.push_back(std::move(label));
  }
  return labels;
}

std::string NameRows(const Selection& selection, std::vector<std::string>& names) {
  const auto& [table, rows] = selection;
  if (table.row_names.empty() && std::ssize(rows) == table.rows) return "";
  for (const int row : rows) {
    names.push_back(table.row_names.empty() ? std::to_string(row + 1) : table.row_names[row]);
  }
  return table.row_names_heading.empty() ? "row" : table.row_names_heading;
}

std::vector<std::string> Levels(const std::vector<std::string>& labels) {
  const std::set<std::string> levels(labels.begin(), labels.end());
  return {levels.begin(), levels.end()};
}

void WarnOfNearRepeats(const std::string& place, const std::vector<std::string>& levels,
                       ReadNotes& notes) {
  constexpr int kMostWarnings = 3;
  std::unordered_map<std::string, std::string_view> seen;
  int warnings = 0;
  for (const std::string& level : levels) {
    const auto [earlier, is_new] = seen.emplace(LooseKey(level), level);
    if (is_new || ++warnings > kMostWarnings) continue;
    Warn(notes, place, ": ", Quoted(earlier->second), " and ", Quoted(level),
         " differ only in letter case, spacing or punctuation, but count as different values");
  }
}

std::vector<int> FindLevels(const Column& column, const std::vector<std::string>& levels,
                            bool missing_level) {
  const std::vector<std::string> labels = column.Labels();
  const int named = static_cast<int>(levels.size()) - (missing_level ? 1 : 0);
  std::vector<int> positions = MatchLabels(labels, {levels.begin(), levels.begin() + named});
  for (size_t i = 0; i < positions.size(); ++i) {
    const bool missing = column.IsMissing(i, std::span(levels).first(named));
    if (missing) positions[i] = missing_level ? named : kNoLevel;
    if (missing || positions[i] >= 0) continue;
    Refuse(column.Place(i), ": ", Quoted(labels[i]),
           " was not seen when the model was fitted; it knows ", ListSome(levels));
  }
  return positions;
}

std::vector<int> MatchLabels(const std::vector<std::string>& labels,
                             const std::vector<std::string>& known) {
  std::unordered_map<std::string_view, int> exact;
  std::unordered_map<std::string, int> loose;
  for (int i = 0; i < std::ssize(known); ++i) {
    exact.emplace(known[i], i);
    const auto [entry, is_new] = loose.emplace(LooseKey(known[i]), i);
    if (!is_new) entry->second = -1;
  }
  std::vector<int> positions;
  positions.reserve(labels.size());
  for (const std::string& label : labels) {
    const auto [entry, is_new] = exact.emplace(label, -1);
    if (is_new) entry->second = loose.emplace(LooseKey(label), -1).first->second;
    positions.push_back(entry->second);
  }
  return positions;
}

}  // namespace grouppath::tables
