#include "tables/observations.h"

#include <algorithm>
#include <ranges>
#include <set>
#include <unordered_set>
#include <utility>

#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/data/completeness.h"
#include "tables/data/features.h"
#include "tables/data/fit_reading.h"
#include "tables/data/inputs.h"
#include "tables/data/model_features.h"
#include "tables/data/packing.h"
#include "tables/data/targets.h"

namespace grouppath::tables {
namespace {

// The columns that are not features. `weights`, `folds` and `groups` hold at most one.
struct Roles {
  // Those in which a row must have a value. Only a fit to amounts can do without a target.
  std::vector<Column> Required(bool amounts, const ReadOptions& options) const {
    std::vector<Column> all;
    if (!amounts || options.drop_incomplete) all = targets;
    for (const auto* role : {&weights, &offsets, &folds, &groups}) {
      all.insert(all.end(), role->begin(), role->end());
    }
    return all;
  }

  std::vector<Column> targets;
  std::vector<Column> weights;
  std::vector<Column> offsets;
  std::vector<Column> folds;
  std::vector<Column> groups;
};

std::vector<std::string> ListOf(const std::string& name) {
  return name.empty() ? std::vector<std::string>() : std::vector{name};
}

// The lists of `source` that give columns a role.
std::vector<std::vector<std::string>> RoleLists(const DataSource& source) {
  return {source.targets,
          source.offsets,
          source.covariates,
          ListOf(source.weights),
          ListOf(source.fold_column),
          ListOf(source.fold_groups)};
}

Expectations AlsoExpect(Expectations expected, const DataSource& source,
                        const ReadOptions& options) {
  expected.responses = true;
  std::vector<std::vector<std::string>> lists = RoleLists(source);
  lists.push_back(options.text_columns);
  for (const std::string& name : lists | std::views::join) {
    expected.names.insert(Fold(name));
    // The ends of a range, unless they are numbers that may as well be data.
    const size_t colon = name.find(':');
    if (colon == name.npos || ParseCount(name.substr(0, colon))) continue;
    expected.names.insert({Fold(name.substr(0, colon)), Fold(name.substr(colon + 1))});
  }
  return expected;
}

Column TakeOne(Inputs& inputs, const std::string& name, Setting setting) {
  const std::vector<Column> columns = inputs.Take({name}, setting);
  if (columns.size() == 1) return columns.front();
  Refuse(setting, " is ", Quoted(name), ", which fits ", columns.size(),
         " columns, but must be one");
}

Roles TakeRoles(Inputs& inputs, const DataSource& source, const std::vector<std::string>& targets) {
  Roles roles{.targets = inputs.Take(targets, kTargets)};
  if (!source.weights.empty()) roles.weights = {TakeOne(inputs, source.weights, kWeights)};
  if (!source.fold_column.empty()) roles.folds = {TakeOne(inputs, source.fold_column, kFoldColumn)};
  if (!source.fold_groups.empty())
    roles.groups = {TakeOne(inputs, source.fold_groups, kFoldGroups)};
  return roles;
}

void SetWeightsAndOffsets(const Roles& roles, v1::Data& data) {
  for (const Column& column : roles.weights) {
    const std::vector<double> weights = column.Numbers();
    for (size_t i = 0; i < weights.size(); ++i) {
      if (weights[i] < 0)
        Refuse(column.Place(i), ": the weight is ", weights[i], ", but must be at least 0");
    }
    data.mutable_weights()->Add(weights.begin(), weights.end());
  }
  if (roles.offsets.empty()) return;
  *data.mutable_offset() = PackNumbers(roles.offsets);
  for (const Column& column : roles.offsets) data.add_offset_names(column.Name());
}

std::vector<int32_t> LevelNumbers(const Column& column) {
  const std::vector<std::string> labels = column.Labels();
  return MatchLabels(labels, Levels(labels));
}

// Whole numbers stand for themselves, so that messages about a fold name it as the file does.
std::vector<int32_t> FoldIds(const Column& column) {
  std::vector<int32_t> ids = LevelNumbers(column);
  if (column.IsText()) return ids;
  const std::vector<double> numbers = column.Numbers();
  if (std::ranges::all_of(numbers,
                          [](double id) { return IsWhole(id) && std::abs(id) < INT32_MAX; })) {
    ids.assign(numbers.begin(), numbers.end());
  }
  return ids;
}

// An excluded column of numbers stays a feature, so that the others keep their positions. Any
// other is taken out of the data.
void Exclude(Inputs& inputs, const std::vector<std::string>& names, Observations& result) {
  const Table& x = inputs.x().table;
  for (const std::string& name : std::set(names.begin(), names.end())) {
    const std::vector<Column> columns = inputs.FindEverywhere(name);
    if (columns.empty() && !x.HasColumns()) {
      const std::vector<int> matches = inputs.ExpandInX(name);
      for (const int column : matches) result.exclude.push_back(x.Name(column));
      if (matches.empty()) result.exclude.push_back(ParseCount(name) ? x.prefix + name : name);
    } else if (columns.empty() && !inputs.IsLeftOut(name)) {
      inputs.RefuseAbsent(name, kExclude);
    }
    for (const Column& column : columns) {
      if (!inputs.IsFree(column)) continue;
      const bool numbers = column.AllFinite() || (x.binary && !inputs.options().impute.empty());
      if (column.selection == &inputs.x() && numbers && !inputs.IsReserved(column) &&
          column.Declaration() != Declared::kCategories && inputs.options().untrusted == nullptr) {
        result.exclude.push_back(column.Name());
        inputs.Reserve(column);
      } else if (!inputs.IsReserved(column) || columns.size() == 1) {
        inputs.Take(column, kExclude);
      }
    }
  }
}

std::vector<Column> FindTextColumns(Inputs& inputs, const std::vector<std::string>& names) {
  std::vector<Column> columns;
  for (const std::string& name : names) {
    const std::optional<Column> exact = inputs.Find(name);
    const std::vector<Column> found = exact ? std::vector{*exact} : inputs.Expand(name);
    if (found.empty())
      Refuse(kTextColumns, " names ", Quoted(name), ", but there is no such column");
    columns.insert(columns.end(), found.begin(), found.end());
  }
  return columns;
}

// Those that `source` names, or else all of a file of covariates.
std::vector<Column> TakeCovariateColumns(Inputs& inputs, const DataSource& source) {
  if (!source.covariates.empty() || inputs.covariates() == nullptr) {
    return inputs.Take(source.covariates, kCovariates);
  }
  const std::vector<Column> columns = inputs.Free(*inputs.covariates());
  for (const Column& column : columns) inputs.Take(column, kCovariatePath);
  return columns;
}

// The columns of the model's targets, if the files have them all.
std::vector<std::string> TargetNames(Inputs& inputs, const v1::Model& model) {
  std::vector<std::string> names = ListOf(model.label_name());
  if (names.empty()) names.assign(model.response_names().begin(), model.response_names().end());
  std::set<std::pair<const Selection*, int>> found;
  const auto present = [&](const std::string& name) {
    const std::optional<Column> column = inputs.Find(name);
    if (!column || !found.emplace(column->selection, column->index).second) return false;
    return inputs.y() == nullptr || column->selection != &inputs.x() ||
           !inputs.x().table.names.empty();
  };
  if (std::ranges::all_of(names, present)) return names;
  if (inputs.y() != nullptr) return {};
  Refuse(inputs.x().table.file, " lacks the model's targets (", ListSome(names),
         "); name its own with ", kTargets, ", or pass ", kXPath, " and ", kYPath);
}

// A table's only column is never taken for its ids, so these would become a class for each row.
void RefuseIdsAsTarget(const Table& x, const Column& target) {
  const Table& y = target.selection->table;
  if (y.columns > 1 || !y.row_names.empty() || target.AllFinite()) return;
  std::unordered_set<std::string> ids;
  for (const std::string& name : x.row_names) ids.insert(IdKey(name));
  int shared = 0;
  for (int row = 0; row < y.rows && !ids.empty(); ++row)
    shared += ids.erase(IdKey(y.Text(row, target.index))) > 0 ? 1 : 0;
  if (2 * shared <= y.rows) return;
  Refuse(y.file, " holds only the names of the rows of ", x.file, ", such as ",
         Quoted(y.Text(0, target.index)), "; add a column to predict");
}

void DefaultTargets(const Inputs& inputs, Roles& roles) {
  if (roles.targets.empty() && inputs.y() != nullptr) {
    roles.targets = inputs.Free(*inputs.y());
    if (roles.targets.size() == 1) RefuseIdsAsTarget(inputs.x().table, roles.targets.front());
  }
  if (!roles.targets.empty()) return;
  if (inputs.y() != nullptr) Refuse(inputs.y()->table.file, " has no column left to be a target");
  const Table& table = inputs.samples() != nullptr ? inputs.samples()->table : inputs.x().table;
  Refuse("name the columns of ", table.file, " to predict with ", kTargets,
         table.names.empty() ? "" : " (it has " + ListSome(table.names) + ")", ", or pass ", kXPath,
         " and ", kYPath);
}

}  // namespace

absl::StatusOr<Observations> ReadForFit(const DataSource& source, v1::Family family,
                                        const ReadOptions& options) {
  return CatchRefusal(options.wording, [&] {
    if (!options.impute.empty() && options.impute != "mean" && options.impute != "median")
      Refuse(kImpute, " is ", Quoted(options.impute), ", but must be mean or median");
    Observations result;
    Inputs inputs(source, options, AlsoExpect({}, source, options), result.notes);
    for (const std::vector<std::string>& names : RoleLists(source)) inputs.Reserve(names);
    Exclude(inputs, source.exclude, result);
    Roles roles = TakeRoles(inputs, source, source.targets);
    roles.offsets = inputs.Take(source.offsets, kOffsets);
    const std::vector<Column> covariates = TakeCovariateColumns(inputs, source);
    DefaultTargets(inputs, roles);
    const std::vector<Column> features = ChooseFeatures(inputs, covariates, result);
    const std::vector<Column> forced_text = FindTextColumns(inputs, options.text_columns);

    RefuseEmptyTargets(roles.targets, "fit");
    const bool forced_target = std::ranges::count(forced_text, roles.targets.front()) > 0;
    // With rows to leave out, the targets are judged by those that stay.
    const bool amounts =
        !options.drop_incomplete && AreAmounts(roles.targets, family, forced_target);
    RefuseEmptyColumns(inputs, roles.targets, /*fitting=*/true);
    Needed needed = {.sparse_x = options.impute.empty(),
                     .others = roles.Required(amounts, options)};
    if (options.impute.empty()) needed.features = features;
    RequireComplete(inputs, needed, /*fitting=*/true, result.notes);
    SetFeatures(inputs, features, forced_text, source.delivery, result);
    RememberReading(inputs, result.data);
    SetTargets(roles.targets, family, forced_target, result);
    SetWeightsAndOffsets(roles, result.data);
    if (!roles.folds.empty()) result.fold_ids = FoldIds(roles.folds.front());
    if (!roles.groups.empty()) result.fold_groups = LevelNumbers(roles.groups.front());
    result.row_names_heading = NameRows(inputs.x(), result.row_names);
    return result;
  });
}

absl::StatusOr<Observations> ReadForAssessment(const DataSource& source, const v1::Model& model,
                                               const ReadOptions& given, const UsedFeatures& used) {
  return ReadAsTheFitDid(source, model, given, [&](const ReadOptions& options) {
    Observations result;
    Inputs inputs(source, options, AlsoExpect(ExpectationsOf(model), source, options),
                  result.notes);
    for (const std::vector<std::string>& names : RoleLists(source)) inputs.Reserve(names);
    Roles roles = TakeRoles(inputs, source,
                            source.targets.empty() ? TargetNames(inputs, model) : source.targets);
    roles.offsets = TakeOffsets(inputs, model, source.offsets);
    DefaultTargets(inputs, roles);
    std::erase_if(roles.targets, [&](const Column& column) {
      return source.targets.empty() &&
             std::ranges::count(model.reading().covariates(), column.Name()) > 0;
    });
    const bool amounts = model.family() == v1::FAMILY_GAUSSIAN;
    if (amounts && !roles.targets.empty()) RefuseEmptyTargets(roles.targets, "assess");
    *result.data.mutable_x() = PackModelFeatures(
        inputs, model, source.covariates, roles.Required(amounts, options), result.notes, used);
    SetModelTargets(roles.targets, model, result);
    SetWeightsAndOffsets(roles, result.data);
    return result;
  });
}

}  // namespace grouppath::tables
