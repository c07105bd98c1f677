#include "tables/data/covariates.h"

#include <algorithm>
#include <vector>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

bool IsOfFeaturesFile(const Inputs& inputs, const Column& column) {
  return column.selection == &inputs.x() || column.selection == inputs.samples();
}

// With `gaps_agree`, a missing value agrees with any other.
bool HoldSameValues(const Column& a, const Column& b, bool gaps_agree) {
  const auto& [left, left_rows] = *a.selection;
  const auto& [right, right_rows] = *b.selection;
  for (size_t i = 0; i < left_rows.size(); ++i) {
    if (a.IsMissing(i) || b.IsMissing(i)) {
      if (!gaps_agree && a.IsMissing(i) != b.IsMissing(i)) return false;
    } else if (left.Number(left_rows[i], a.index) != right.Number(right_rows[i], b.index) &&
               left.Text(left_rows[i], a.index) != right.Text(right_rows[i], b.index)) {
      return false;
    }
  }
  return true;
}

// In a second file, by a name in another letter case. Without a header, c3 and y3 say which flag
// the fit's file came under, and the same file may now come under the other.
std::optional<Column> FindInSecondFile(Inputs& inputs, const Selection& file,
                                       const std::string& name) {
  if (!file.table.names.empty()) return inputs.FindIn(file, name);
  const bool numbered = name.find_first_of("cy") == 0 && ParseCount(name.substr(1));
  const bool holds_targets = &file == inputs.y() && inputs.has_responses();
  if (!numbered || holds_targets || (&file == inputs.y() && inputs.covariates() != nullptr)) {
    return std::nullopt;
  }
  const std::optional<Column> column = inputs.FindIn(file, file.table.prefix + name.substr(1));
  return column && inputs.IsFree(*column) ? column : std::nullopt;
}

}  // namespace

Column SettleCovariate(Inputs& inputs, const Column& named, v1::FileReading& reading,
                       ReadNotes& notes) {
  const std::string name = named.Name();
  reading.add_covariates(name);
  for (const Column& twin : inputs.FindExactly(name)) {
    if (twin == named || !IsOfFeaturesFile(inputs, twin)) continue;
    const bool same = HoldSameValues(named, twin, /*gaps_agree=*/false);
    if (twin.selection != &inputs.x() || !inputs.IsFree(twin)) {
      if (!same) reading.add_annotation(name);
      continue;
    }
    if (!same) {
      Refuse(named.Place(), " is a covariate, but ", inputs.x().table.file,
             " has a feature of that name with other values; rename one of them");
    }
    Warn(notes, named.Place(), " is in ", inputs.x().table.file, " too, and was taken from there");
    inputs.Take(twin, kCovariates);
    return twin;
  }
  return named;
}

std::optional<Column> FindCovariate(Inputs& inputs, const std::string& name,
                                    const v1::FileReading& reading,
                                    const std::unordered_set<std::string>& features,
                                    ReadNotes& notes) {
  const bool passed_over = std::ranges::count(reading.annotation(), name) > 0;
  std::vector<Column> exact = inputs.FindExactly(name);
  std::erase_if(
      exact, [&](const Column& column) { return passed_over && IsOfFeaturesFile(inputs, column); });
  for (const Column& other : exact) {
    if (other == exact.front() || !IsOfFeaturesFile(inputs, other) ||
        HoldSameValues(exact.front(), other, /*gaps_agree=*/true)) {
      continue;
    }
    Refuse("the covariate ", Quoted(name), " has different values in ",
           exact.front().selection->table.file, " and in ", other.selection->table.file,
           "; remove the wrong column, or to take the first, name the covariates in ", kCovariates);
  }
  if (!exact.empty()) return exact.front();

  for (const Selection* file : {inputs.y(), inputs.covariates()}) {
    if (file == nullptr) continue;
    if (const std::optional<Column> column = FindInSecondFile(inputs, *file, name)) return column;
  }
  // Neither a pedigree's SEX nor the gene CRP is a covariate that is spelled in small letters.
  if (passed_over || features.contains(Fold(name))) return std::nullopt;
  const std::optional<Column> column = inputs.FindInX(name);
  if (!column || !inputs.IsFree(*column)) return std::nullopt;
  if (!inputs.x().table.names.empty()) {
    Warn(notes, column->Place(), " was taken for the covariate ", Quoted(name));
  }
  return column;
}

}  // namespace grouppath::tables
