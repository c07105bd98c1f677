#include "tables/identity/feature_names.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

// Names stand among the first columns of annotation.
constexpr int kMostNameColumns = 16;
// A longer text is a description, and makes a poor part of a name.
constexpr size_t kLongestQualifier = 64;

// Whether a column is 1, 2, 3 or 0, 1, 2, which would follow the order of the rows.
bool CountsFeatures(const FeatureAnnotation& annotation, int column) {
  const int start = annotation.cell(0, column) == "0" ? 0 : 1;
  for (int feature = 0; feature < annotation.features; ++feature) {
    if (ParseCount(annotation.cell(feature, column)) != start + feature) return false;
  }
  return true;
}

int ChooseNameColumn(const FeatureAnnotation& annotation, const Expectations& expected) {
  const int columns = std::min(annotation.columns, kMostNameColumns);
  if (columns == 1) return 0;
  int best = 0;
  int most_known = 0;
  for (int column = 0; expected.columns && column < columns; ++column) {
    std::unordered_set<std::string> known;
    for (int feature = 0; feature < annotation.features; ++feature) {
      std::string name = Fold(annotation.cell(feature, column));
      if (expected.names.contains(name)) known.insert(std::move(name));
    }
    if (std::ssize(known) <= most_known) continue;
    best = column;
    most_known = static_cast<int>(known.size());
    if (2 * most_known > *expected.columns) break;
  }
  if (most_known > 0) return best;

  for (int column = 0; column < columns; ++column) {
    std::unordered_set<std::string_view> distinct;
    bool measured = false;
    for (int feature = 0; feature < annotation.features; ++feature) {
      const std::string_view cell = annotation.cell(feature, column);
      if (!IsMissing(cell)) distinct.insert(cell);
      measured = measured || (column > 0 && !IsWhole(ParseAnyNumber(cell).value_or(0)));
    }
    if (2 * std::ssize(distinct) > annotation.features && !measured &&
        !CountsFeatures(annotation, column)) {
      return column;
    }
  }
  return 0;
}

// Whether `column` has a different, short value for each of `features`.
bool TellsApart(const FeatureAnnotation& annotation, int column, const std::vector<int>& features) {
  std::unordered_set<std::string_view> seen;
  return std::ranges::all_of(features, [&](int feature) {
    const std::string_view cell = Trim(annotation.cell(feature, column));
    return !IsMissing(cell) && cell.size() <= kLongestQualifier && seen.insert(cell).second;
  });
}

}  // namespace

FeatureNames NameFeatures(const FeatureAnnotation& annotation, const Expectations& expected) {
  if (annotation.features == 0) return {};
  FeatureNames result{.column = ChooseNameColumn(annotation, expected)};
  for (int feature = 0; feature < annotation.features; ++feature) {
    result.names.push_back(CleanLabel(annotation.cell(feature, result.column)));
  }
  std::vector<int> qualifiers;
  for (int column = 0; column < std::min(annotation.columns, kMostNameColumns); ++column) {
    if (column != result.column && !CountsFeatures(annotation, column))
      qualifiers.push_back(column);
  }
  if (qualifiers.empty()) return result;

  std::unordered_map<std::string, std::vector<int>> namesakes(result.names.size());
  for (int feature = 0; feature < annotation.features; ++feature) {
    namesakes[result.names[feature]].push_back(feature);
  }
  for (const auto& [name, features] : namesakes) {
    // A model that knows the repeats by their order goes on so.
    if ((features.size() == 1 && !name.empty()) || expected.names.contains(Fold(name + ".1"))) {
      continue;
    }
    const auto column = std::ranges::find_if(
        qualifiers, [&, &all = features](int other) { return TellsApart(annotation, other, all); });
    if (column == qualifiers.end()) continue;
    for (const int feature : features) {
      result.names[feature] += "|" + CleanLabel(annotation.cell(feature, *column));
    }
  }
  return result;
}

void NumberRepeatedNames(Table& table, ReadNotes& notes) {
  std::unordered_set<std::string> used(table.names.size());
  std::unordered_map<std::string, int> repeats;
  for (int column = 0; column < std::ssize(table.names); ++column) {
    std::string& name = table.names[column];
    if (name.empty()) {
      name = Join("V", (table.grid ? table.grid_columns[column] : column) + 1);
      table.positional_names = true;
    }
    if (used.insert(name).second) continue;
    if (repeats.empty()) {
      Warn(notes, table.file, ": some names, such as ", Quoted(name),
           ", are repeated; the repeats now end in .1, .2 and so on");
    }
    table.positional_names = true;
    const std::string stem = name;
    do {
      name = Join(stem, ".", ++repeats[stem]);
    } while (!used.insert(name).second);
  }
}

}  // namespace grouppath::tables
