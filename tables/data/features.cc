#include "tables/data/features.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/untrusted.h"
#include "tables/data/covariates.h"
#include "tables/data/packing.h"
#include "tables/data/sparse_packing.h"

namespace grouppath::tables {
namespace {

// An index that was saved under a name of its own, or saved twice, looks like any other column.
void WarnIfRowNumbers(const Column& column, const Wording& wording, Observations& result) {
  const Table& table = column.selection->table;
  if (!table.grid || !column.AllFinite() || !table.alleles.empty() ||
      std::ranges::count(result.exclude, column.Name()) > 0) {
    return;
  }
  const std::vector<double> numbers = column.Numbers();
  if (numbers.size() < 10 || !std::ranges::all_of(numbers, IsWhole) ||
      std::ranges::adjacent_find(numbers, std::greater_equal()) != numbers.end()) {
    return;
  }
  Advise(result.notes, wording, column.Place(),
         " counts upwards like row numbers, but is used as a feature; if it is "
         "not one, name it in ",
         kRowNames, " or ", kExclude);
}

// Above the numbers of a file with its features in rows, a row of words may be more of the header.
// One word throughout, such as a unit, is left out. Others may be meant as categories.
void SetAsideSecondHeaders(Inputs& inputs, ReadNotes& notes) {
  const auto& [table, rows] = inputs.x();
  if (!table.grid || !table.grid->transposed || rows.size() < 2) return;
  const std::vector<Column> free = inputs.Free(inputs.x());
  const auto numbers = std::ranges::find_if(free, [](const Column& column) {
    const Selection& x = *column.selection;
    return std::ranges::any_of(
        x.rows, [&](int row) { return !std::isnan(x.table.Number(row, column.index)); });
  });
  // Most rows must be left, since genotypes written AA and AB are words too.
  if (2 * (numbers - free.begin()) > std::ssize(free)) return;
  for (const Column& column : std::span(free.begin(), numbers)) {
    const std::vector<std::string> words = Levels(column.Labels());
    const std::string place = Join(table.file, ", ", table.grid->unit, " ",
                                   table.grid->records[table.grid_columns[column.index]].line);
    if (words.size() == 1) {
      inputs.Take(column, "the header");
      Warn(notes, place, " has ", Quoted(words.front()),
           " for every sample, so it was taken for part of the header");
    } else {
      Advise(notes, inputs.options().wording, place,
             " holds text above the numbers, and is used as a feature; if it is part of the "
             "header, pass ",
             Mention{kExclude, Quoted(column.Name())});
    }
  }
}

// The levels of a column of categories. A last one stands for its missing values, if it has any.
FeatureSource WithLevels(const Column& column, ReadNotes& notes) {
  std::vector<std::string> labels = column.Labels();
  std::vector<std::string> present;
  for (size_t i = 0; i < labels.size(); ++i) {
    if (!column.IsMissing(i)) present.push_back(std::move(labels[i]));
  }
  FeatureSource source{column, Levels(present)};
  source.missing_level = present.size() < labels.size();
  if (!source.missing_level) return source;
  std::string name = "(missing)";
  while (std::ranges::binary_search(source.levels, name)) name = Join("(", name, ")");
  source.levels.push_back(name);
  Warn(notes, column.Place(), ": the level ", Quoted(name), " stands for ",
       Count(std::ssize(labels) - std::ssize(present), "missing value"));
  return source;
}

// Adds the names of the features that `column` becomes.
FeatureSource NameFeature(const Column& column, bool forced, const Inputs& inputs,
                          Observations& result) {
  v1::Data& data = result.data;
  forced = forced || column.Declaration() == Declared::kCategories;
  if (!forced && !column.IsText()) {
    data.add_feature_names(column.Name());
    return {.column = column, .keeps_gaps = !inputs.options().impute.empty()};
  }
  const size_t rows = column.selection->rows.size();
  FeatureSource source = WithLevels(column, result.notes);
  if (!forced && rows >= 4 && 10 * source.levels.size() > 9 * rows) {
    const Message instead =
        !inputs.IsFree(column)         ? Message("leave it out of ", kCovariates, ", or name it")
        : column.selection->table.grid ? Message("name it in ", kRowNames, " or ", kExclude, ", or")
                                       : Message("name it in ", kExclude, ", or");
    Refuse(column.Place(), " has ", source.levels.size(), " different texts in ", rows,
           " rows, such as ", Quoted(source.levels.front()), "; ", instead, " in ", kTextColumns,
           " if they really are categories");
  }
  MakeRoom(inputs.options(),
           source.levels.size() * (kBytesPerColumn + column.Name().size() + (8 * rows)));
  WarnOfNearRepeats(column.Place(), source.levels, result.notes);
  v1::TextColumn& text = *data.add_text_columns();
  text.set_name(column.Name());
  text.set_has_missing_level(source.missing_level);
  text.set_first_feature(data.feature_names_size());
  for (const std::string& level : source.levels) {
    text.add_levels(level);
    data.add_feature_names(column.Name() + "=" + level);
  }
  return source;
}

// A later file may count the other allele of a variant, so the model has to know which this did.
void RememberAlleles(const Selection& x, const std::vector<FeatureSource>& sources,
                     v1::Data& data) {
  for (const FeatureSource& source : sources) {
    if (x.table.alleles.empty() || source.column->selection != &x) return;
    const auto& [counted, other] = x.table.alleles[source.column->index];
    for (size_t level = 0; level < std::max<size_t>(source.levels.size(), 1); ++level) {
      data.mutable_reading()->add_alleles(counted.empty() ? "" : absl::StrCat(counted, "/", other));
    }
  }
}

}  // namespace

std::vector<Column> ChooseFeatures(Inputs& inputs, const std::vector<Column>& covariates,
                                   Observations& result) {
  std::vector<Column> chosen = covariates;
  for (Column& column : chosen) {
    column = SettleCovariate(inputs, column, *result.data.mutable_reading(), result.notes);
  }
  SetAsideSecondHeaders(inputs, result.notes);
  std::vector<Column> features = inputs.Free(inputs.x());
  if (features.empty() && inputs.x().table.HasColumns()) {
    Refuse(inputs.x().table.file, " has no column left to be a feature");
  }
  // Those of x stay where they are, since a later file may be matched by position.
  const auto in_place = [&](const Column& column) {
    return column.selection == &inputs.x() && !inputs.x().table.aside.contains(column.index);
  };
  std::ranges::copy_if(chosen, std::back_inserter(features), in_place);
  if (std::ranges::any_of(chosen, in_place)) std::ranges::sort(features, {}, &Column::index);
  std::ranges::remove_copy_if(chosen, std::back_inserter(features), in_place);
  return features;
}

void SetFeatures(const Inputs& inputs, const std::vector<Column>& features,
                 const std::vector<Column>& forced_text, Delivery delivery, Observations& result) {
  const Table& x = inputs.x().table;
  v1::Data& data = result.data;
  if (delivery == Delivery::kInPlace && !x.binary) {
    // A binary matrix that holds a number for missing has been copied.
    const bool marked = !x.grid && !x.sparse && !x.missing.empty();
    Refuse(x.file, " cannot be read in place, since it is not a .npy or a .bed file",
           marked ? Message(", or holds a number that ", kNa, " names") : Message());
  }
  const int leading = x.HasColumns() ? 0 : x.columns;
  // The default names are x1 and on. Others also tell later files that their indices start from 0.
  for (int column = 0; (x.first_index == 0 || !features.empty()) && column < leading; ++column) {
    data.add_feature_names(x.Name(column));
  }
  if (x.HasColumns()) WarnIfRowNumbers(features.front(), inputs.options().wording, result);

  const std::set<Column> forced(forced_text.begin(), forced_text.end());
  std::vector<FeatureSource> sources;
  sources.reserve(features.size());
  for (const Column& column : features) {
    sources.push_back(NameFeature(column, forced.contains(column), inputs, result));
  }
  *data.mutable_x() = x.sparse
                          ? PackSparseBeside(inputs.x(), leading, 0, sources)
                          : PackDense(sources, inputs.x().rows.size(), delivery, result.rest_of_x);
  RememberAlleles(inputs.x(), sources, data);

  std::vector<std::string> text_names;
  for (const v1::TextColumn& text : data.text_columns()) text_names.push_back(text.name());
  if (!text_names.empty())
    result.notes.accounts.front() += ", categories in " + ListSome(text_names);
}

}  // namespace grouppath::tables
