#include "tables/data/model_features.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_set>
#include <utility>

#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/data/completeness.h"
#include "tables/data/covariates.h"
#include "tables/data/sparse_packing.h"
#include "tables/data/variants.h"

namespace grouppath::tables {
namespace {

// A column of the file that the model was fitted on.
struct ModelColumn {
  std::string name;
  std::vector<std::string> levels;
  // The position of its first feature.
  int feature;
  bool missing_level = false;
  // Whether the model has a value for its gaps.
  bool fillable = false;

  FeatureSource From(const std::optional<Column>& column) const {
    return {
        .column = column, .levels = levels, .missing_level = missing_level, .keeps_gaps = fillable};
  }
};

std::vector<ModelColumn> ColumnsOf(const v1::Model& model) {
  std::map<int, const v1::TextColumn*> text;
  for (const v1::TextColumn& column : model.text_columns()) text[column.first_feature()] = &column;
  std::vector<ModelColumn> columns;
  for (int feature = 0; feature < model.feature_names_size();) {
    if (const auto found = text.find(feature); found != text.end()) {
      const v1::TextColumn& column = *found->second;
      columns.push_back({column.name(),
                         {column.levels().begin(), column.levels().end()},
                         feature,
                         column.has_missing_level()});
    } else {
      columns.push_back({model.feature_names(feature), {}, feature});
    }
    columns.back().fillable =
        feature < model.fill_values_size() && !std::isnan(model.fill_values(feature));
    feature += std::max<int>(1, static_cast<int>(columns.back().levels.size()));
  }
  return columns;
}

// Whether the names are x1, x2, …, or start from x`first`.
bool HasDefaultNames(const std::vector<ModelColumn>& columns, size_t first = 1) {
  for (size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].name != "x" + std::to_string(i + first)) return false;
  }
  return true;
}

// Removes the covariates from the end of `needed`, where the fit put those of another file, and
// returns where they are now. `given` names them, if the user has.
std::vector<FeatureSource> TakeCovariates(Inputs& inputs, const v1::Model& model,
                                          const std::vector<std::string>& given,
                                          std::vector<ModelColumn>& needed, ReadNotes& notes) {
  const auto& names = model.reading().covariates();
  const std::unordered_set<std::string_view> covariates(names.begin(), names.end());
  const std::vector<Column> named = inputs.Take(given, kCovariates);
  if (!named.empty() && std::ssize(named) != names.size()) {
    Refuse(kCovariates, " names ", Count(std::ssize(named), "column"), ", but the model has ",
           Count(names.size(), "covariate"));
  }
  if (names.empty()) return {};
  // One file without names may hold them all.
  const Table& x = inputs.x().table;
  if (x.names.empty() && !x.labels && named.empty() && x.columns == std::ssize(needed)) return {};

  std::unordered_set<std::string> features;
  for (const ModelColumn& column : needed) {
    if (!covariates.contains(column.name)) features.insert(Fold(column.name));
  }
  std::vector<FeatureSource> sources;
  std::vector<std::string> absent;
  for (; needed.size() > 1 && covariates.contains(needed.back().name); needed.pop_back()) {
    const std::string& name = needed.back().name;
    const std::optional<Column> column =
        named.empty() ? FindCovariate(inputs, name, model.reading(), features, notes)
                      : std::optional(named[std::ranges::find(names, name) - names.begin()]);
    if (!column) absent.insert(absent.begin(), name);
    if (column && inputs.IsFree(*column)) inputs.Take(*column, kCovariates);
    sources.insert(sources.begin(), needed.back().From(column));
  }
  if (absent.empty()) return sources;
  if (inputs.y() == nullptr || x.labels) {
    Refuse("the model needs the covariates ", ListSome(absent), "; pass the file that has them as ",
           inputs.has_responses() ? kCovariatePath : kYPath);
  }
  Refuse(inputs.y()->table.file, " lacks the model's covariates ", ListSome(absent),
         "; pass the file that has them as ", kCovariatePath, ", or name them in ", kCovariates);
}

// Names such as TP53.1 say only which of a gene's rows came first, so they hold only in that order.
void RequireSameOrder(const Table& table, const std::vector<FeatureSource>& sources) {
  int last = -1;
  for (const FeatureSource& source : sources) {
    if (!source.column || &source.column->selection->table != &table) continue;
    if (std::exchange(last, source.column->index) < source.column->index) continue;
    Refuse(table.file,
           " has features with the same name or none, which only their order tells apart, "
           "and its order is not the model's; put its rows in the order of the fit's file");
  }
}

// The columns that a file need not have: those that the fit excluded, and with `used`, all others.
std::unordered_set<std::string_view> SpareColumns(const v1::Model& model,
                                                  const std::vector<ModelColumn>& needed,
                                                  const v1::ColumnChoice* used) {
  std::unordered_set<std::string_view> spare(model.options().exclude().begin(),
                                             model.options().exclude().end());
  if (used == nullptr) return spare;
  const std::set<int> features(used->positions().begin(), used->positions().end());
  for (const ModelColumn& column : needed) {
    const auto next = features.lower_bound(column.feature);
    const int end = column.feature + std::max<int>(1, column.levels.size());
    if (next == features.end() || *next >= end) spare.insert(column.name);
  }
  return spare;
}

std::vector<FeatureSource> MatchColumns(Inputs& inputs, const v1::Model& model,
                                        const std::vector<ModelColumn>& needed,
                                        const v1::ColumnChoice* used, ReadNotes& notes) {
  const Table& table = inputs.x().table;
  const std::vector<Column> free = inputs.Free(inputs.x());
  const std::unordered_set<std::string_view> spare = SpareColumns(model, needed, used);
  const bool unnamed = table.names.empty();
  // A model from a table without a header knows its columns' positions, as V2, V3 and so on.
  const bool by_name = !unnamed || (free.size() != needed.size() && !HasDefaultNames(needed));

  std::vector<FeatureSource> sources;
  std::vector<std::string> absent;
  std::unordered_set<std::string_view> exact;
  for (const ModelColumn& column : needed) exact.insert(column.name);
  std::unordered_set<int> found;
  VariantFinder variants(table);
  for (const ModelColumn& column : needed) {
    const std::string& name = column.name;
    const int feature = column.feature;
    FeatureSource& source = sources.emplace_back(column.From(std::nullopt));
    if (spare.contains(name)) continue;
    const auto& alleles = model.reading().alleles();
    if (const auto variant =
            variants.Find(name, feature < alleles.size() ? alleles[feature] : "")) {
      source.column = Column{&inputs.x(), variant->column};
      source.swapped = variant->swapped;
    } else if (by_name && unnamed && name.starts_with('x')) {
      source.column = inputs.FindInX(name.substr(1));
    } else if (by_name && (!unnamed || name.starts_with(table.prefix))) {
      source.column = inputs.FindInX(name);
      // Features a and A are not both the file's column a.
      if (source.column && source.column->Name() != name && exact.contains(source.column->Name())) {
        source.column.reset();
      }
    }
    // Nor are features ab and Ab both its column AB.
    if (!source.column || !found.insert(source.column->index).second) absent.push_back(name);
  }
  if (absent.empty()) {
    if (table.positional_names) RequireSameOrder(table, sources);
    variants.Report(notes);
    return sources;
  }

  const bool nameless_model = std::ranges::all_of(needed, [](const ModelColumn& column) {
    return column.name.find_first_of("Vx") == 0 && ParseCount(column.name.substr(1));
  });
  if (free.size() == needed.size() && (unnamed || (found.empty() && nameless_model))) {
    if (!unnamed) {
      Warn(notes, "the model's features have no names of their own, so the columns of ", table.file,
           " were matched by position");
    }
    for (size_t i = 0; i < needed.size(); ++i) {
      if (!spare.contains(needed[i].name)) sources[i].column = free[i];
    }
    return sources;
  }
  const Message advice = AdviseTranspose(std::cmp_equal(table.rows, needed.size()));
  if (unnamed) {
    Refuse(table.file, " has ", Count(std::ssize(free), "column"),
           " and no header, but the model needs ", needed.size(), advice);
  }
  Refuse(table.file, " lacks ", Count(std::ssize(absent), "column"),
         " that the model needs: ", ListSome(absent), advice);
}

// An svmlight file does not say whether its indices start from 0 or 1, but the model may.
int SvmlightShift(const Table& table, const std::vector<ModelColumn>& needed, int features) {
  if (!table.first_index_assumed) return 0;
  if (HasDefaultNames(needed, 0)) return table.first_index;
  const int highest = table.columns - 1 + table.first_index;
  if (HasDefaultNames(needed)) {
    // The model's own file had no index 0, so here that may be a feature it never saw.
    if (table.first_index == 1 || highest >= features) return table.first_index - 1;
  } else if (table.first_index == 0 || highest >= features) {
    return 0;
  }
  Refuse("the indices of ", table.file, " could count from either 0 or 1 for this model; pass ",
         Mention{kFormat, "svmlight0"}, " or ", Mention{kFormat, "svmlight1"});
}

// How far the columns of a sparse matrix without names are from the model's first `features`.
int SparseShift(const Table& table, const std::vector<ModelColumn>& needed, int features,
                ReadNotes& notes) {
  if (!table.labels) {
    if (table.columns == features) return 0;
    Refuse(table.file, " has ", Count(table.columns, "column"), ", but the model needs ", features,
           AdviseTranspose(table.rows == features));
  }
  const int shift = SvmlightShift(table, needed, features);
  if (shift < 0 || table.columns + shift > features) {
    Warn(notes, table.file, " has indices outside the model's ", Count(features, "feature"),
         ", which were ignored");
  }
  return shift;
}

void RefuseColumnsUsedTwice(const std::vector<FeatureSource>& features,
                            const std::vector<FeatureSource>& covariates) {
  for (const FeatureSource& covariate : covariates) {
    if (std::ranges::count(features, covariate.column, &FeatureSource::column) == 0) continue;
    Refuse(covariate.column->Place(),
           " is one of the model's features, and cannot be a covariate too");
  }
}

// For a model without fills, a variant without a single call has no mean to stand in for the
// missing ones.
void CheckCalls(const std::vector<FeatureSource>& sources, bool all_used, ReadNotes& notes) {
  std::vector<std::string> uncalled;
  std::string file;
  for (const FeatureSource& source : sources) {
    if (!source.column || source.keeps_gaps || source.column->selection->table.alleles.empty())
      continue;
    const Selection& x = *source.column->selection;
    const auto missing = [&](int row) {
      return std::isnan(x.table.Number(row, source.column->index));
    };
    if (!std::ranges::all_of(x.rows, missing)) continue;
    uncalled.push_back(source.column->Name());
    file = x.table.file;
  }
  if (uncalled.empty()) return;
  const std::string fact = Join(file, " has no call, and so no mean, for ", ListSome(uncalled));
  if (all_used) Refuse(fact, ", which the model uses; fill them in, or add more samples");
  Warn(notes, fact, "; they were taken as 0");
}

}  // namespace

Expectations ExpectationsOf(const v1::Model& model) {
  Expectations expected;
  const std::vector<ModelColumn> columns = ColumnsOf(model);
  if (columns.empty()) Refuse("the model has no features");
  for (const ModelColumn& column : columns) expected.names.insert(Fold(column.name));
  for (const std::string& name : model.offset_names()) expected.names.insert(Fold(name));
  if (!model.label_name().empty()) expected.names.insert(Fold(model.label_name()));
  expected.numbers_first = columns[0].name == "V1" && columns[0].levels.empty();
  const v1::FileReading& reading = model.reading();
  const int covariates = std::min<int>(reading.covariates_size(), columns.size() - 1);
  expected.columns = static_cast<int>(columns.size()) - covariates;
  for (const std::string& heading : reading.annotation())
    expected.annotation.insert(IdKey(heading));
  expected.decimal = reading.decimal();
  expected.sheet = reading.sheet();
  return expected;
}

std::vector<Column> TakeOffsets(Inputs& inputs, const v1::Model& model,
                                std::vector<std::string> names) {
  if (!model.has_offset()) {
    if (!names.empty()) Refuse(kOffsets, " does not apply, since the model was fitted without one");
    return {};
  }
  if (!names.empty()) return inputs.Take(names, kOffsets);
  if (model.offset_names().empty())
    Refuse("the model was fitted with an offset; name its columns with ", kOffsets);
  names.assign(model.offset_names().begin(), model.offset_names().end());
  return inputs.Take(names, Message("the model's offset (", kOffsets, ")"));
}

v1::Matrix PackModelFeatures(Inputs& inputs, const v1::Model& model,
                             const std::vector<std::string>& covariates, std::vector<Column> others,
                             ReadNotes& notes, const UsedFeatures& ask,
                             std::optional<v1::ColumnChoice>* chosen) {
  const Table& table = inputs.x().table;
  // Another cohort seldom has every variant of the fit, nor the same alleles for each.
  const bool genotypes = !table.alleles.empty();
  const bool choose = chosen != nullptr && table.binary && model.text_columns().empty();
  std::optional<v1::ColumnChoice> used;
  if (ask && (genotypes || choose)) used = ask();
  std::vector<ModelColumn> needed = ColumnsOf(model);
  const std::vector<FeatureSource> beside =
      TakeCovariates(inputs, model, covariates, needed, notes);
  std::vector<FeatureSource> sources;
  if (table.HasColumns()) {
    sources = MatchColumns(inputs, model, needed, used && genotypes ? &*used : nullptr, notes);
  }
  RefuseColumnsUsedTwice(sources, beside);
  sources.insert(sources.end(), beside.begin(), beside.end());
  // A fit that did not impute has fills only for missing calls.
  const bool imputes = model.options().impute() != v1::IMPUTATION_UNSPECIFIED;
  const bool fills = imputes || !inputs.options().drop_incomplete;
  Needed complete = {.sparse_x = !imputes, .others = std::move(others)};
  for (const FeatureSource& source : sources) {
    if (!source.column || source.missing_level || (source.keeps_gaps && fills)) continue;
    complete.features.push_back(*source.column);
    if (!source.levels.empty()) complete.levels[*source.column] = source.levels;
  }
  RequireComplete(inputs, complete, /*fitting=*/false, notes);
  if (used && choose) {
    // Rows without any column would not say that their predictions are to be packed.
    if (used->positions().empty()) used->add_positions(0);
    std::vector<FeatureSource> some;
    for (const int feature : used->positions()) some.push_back(std::move(sources.at(feature)));
    sources = std::move(some);
    *chosen = used;
  }
  CheckCalls(sources, /*all_used=*/used.has_value(), notes);
  if (!table.sparse) {
    MakeRoom(inputs.options(), 8 * std::ssize(inputs.x().rows) * model.feature_names_size());
    return PackDense(sources, inputs.x().rows.size());
  }
  if (table.HasColumns()) return PackSparseBeside(inputs.x(), 0, 0, sources);
  const ModelColumn& last = needed.back();
  const int leading = last.feature + std::max<int>(1, last.levels.size());
  return PackSparseBeside(inputs.x(), leading, SparseShift(table, needed, leading, notes), sources);
}

}  // namespace grouppath::tables
