#include "tables/observations.h"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/data/inputs.h"
#include "tables/data/model_features.h"
#include "tables/data/packing.h"
#include "tables/data/targets.h"

namespace grouppath::tables {
namespace {

// The columns that are not features. `weights` and `folds` hold at most one.
struct Roles {
  std::vector<Column> All() const {
    std::vector<Column> all;
    for (const auto* role : {&targets, &weights, &offsets, &folds}) {
      all.insert(all.end(), role->begin(), role->end());
    }
    return all;
  }

  std::vector<Column> targets;
  std::vector<Column> weights;
  std::vector<Column> offsets;
  std::vector<Column> folds;
};

std::vector<std::string> ListOf(const std::string& name) {
  return name.empty() ? std::vector<std::string>() : std::vector{name};
}

Expectations AlsoExpect(Expectations expected, const DataSource& source,
                        const ReadOptions& options) {
  for (const auto& names : {source.targets, source.offsets, options.text_columns,
                            ListOf(source.weights), ListOf(source.fold_column)}) {
    for (const std::string& name : names) expected.names.insert(Fold(name));
  }
  return expected;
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

// Whole numbers stand for themselves, so that messages about a fold name it as the file does.
std::vector<int32_t> FoldIds(const Column& column) {
  const std::vector<std::string> labels = column.Labels();
  std::vector<int32_t> ids = MatchLabels(labels, Levels(labels));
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
    std::optional<Column> column = inputs.FindInX(name);
    if (!column) column = inputs.Find(name);
    if (!column && x.sparse) {
      result.exclude.push_back(ParseCount(name) ? x.prefix + name : name);
    } else if (column && column->selection == &inputs.x() && column->AllFinite() &&
               inputs.IsFree(*column) && inputs.options().untrusted == nullptr) {
      result.exclude.push_back(column->Name());
    } else if (column || Fold(name) != Fold(x.row_names_heading)) {
      inputs.Take({name}, kExclude);
    }
  }
}

std::vector<Column> FindTextColumns(Inputs& inputs, const std::vector<std::string>& names) {
  std::vector<Column> columns;
  for (const std::string& name : names) {
    const std::optional<Column> column = inputs.Find(name);
    if (!column) Refuse(kTextColumns, " names ", Quoted(name), ", but there is no such column");
    columns.push_back(*column);
  }
  return columns;
}

// An index that was saved under a name of its own, or saved twice, looks like any other column.
void WarnIfRowNumbers(const Column& column, const Wording& wording, Observations& result) {
  const Table& table = column.selection->table;
  if (!table.grid || !column.AllFinite() || std::ranges::count(result.exclude, column.Name()) > 0) {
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

void SetDenseFeatures(const std::vector<Column>& features, const std::vector<Column>& forced_text,
                      const ReadOptions& options, Delivery delivery, Observations& result) {
  v1::Data& data = result.data;
  const size_t rows = features.front().selection->rows.size();
  std::vector<FeatureSource> sources;
  for (const Column& column : features) {
    FeatureSource& source = sources.emplace_back(FeatureSource{column});
    const bool forced = std::ranges::count(forced_text, column) > 0;
    if (!forced && !column.IsText()) {
      data.add_feature_names(column.Name());
      continue;
    }
    source.levels = Levels(column.Labels());
    if (!forced && rows >= 4 && 10 * source.levels.size() > 9 * rows) {
      Refuse(column.Place(), " has ", source.levels.size(), " different texts in ", rows,
             " rows, such as ", Quoted(source.levels.front()), "; name it in ", kRowNames, " or ",
             kExclude, ", or in ", kTextColumns, " if they really are categories");
    }
    MakeRoom(options, source.levels.size() * (kBytesPerColumn + column.Name().size() + (8 * rows)));
    WarnOfNearRepeats(column.Place(), source.levels, result.notes);
    v1::TextColumn& text = *data.add_text_columns();
    text.set_name(column.Name());
    text.set_first_feature(data.feature_names_size());
    for (const std::string& level : source.levels) {
      text.add_levels(level);
      data.add_feature_names(column.Name() + "=" + level);
    }
  }
  *data.mutable_x() = PackDense(sources, rows, delivery, result.rest_of_x);

  std::vector<std::string> text_names;
  for (const v1::TextColumn& text : data.text_columns()) text_names.push_back(text.name());
  if (!text_names.empty())
    result.notes.accounts.front() += ", categories in " + ListSome(text_names);
}

void SetSparseFeatures(const Selection& x, v1::Data& data) {
  *data.mutable_x() = PackSparse(x, x.table.columns, 0);
  // The default names start from x1. These tell later files that their indices start from 0.
  for (int column = 0; x.table.first_index == 0 && column < x.table.columns; ++column) {
    data.add_feature_names(x.table.Name(column));
  }
}

// The columns of the model's targets, if the files have them all.
std::vector<std::string> TargetNames(Inputs& inputs, const v1::Model& model) {
  std::vector<std::string> names = ListOf(model.label_name());
  if (names.empty()) names.assign(model.response_names().begin(), model.response_names().end());
  std::set<std::pair<const Selection*, int>> found;
  const auto present = [&](const std::string& name) {
    const std::optional<Column> column = inputs.Find(name);
    if (!column || !found.emplace(column->selection, column->index).second) return false;
    return inputs.y() == nullptr || column->selection == inputs.y() ||
           !inputs.x().table.names.empty();
  };
  if (std::ranges::all_of(names, present)) return names;
  if (inputs.y() != nullptr) return {};
  Refuse(inputs.x().table.file, " lacks the model's targets (", ListSome(names),
         "); name its own with ", kTargets, ", or pass ", kXPath, " and ", kYPath);
}

void DefaultTargets(const Inputs& inputs, Roles& roles) {
  if (roles.targets.empty() && inputs.y() != nullptr) roles.targets = inputs.Free(*inputs.y());
  if (!roles.targets.empty()) return;
  const Table& table = inputs.x().table;
  Refuse("name the columns of ", table.file, " to predict with ", kTargets,
         table.names.empty() ? "" : " (it has " + ListSome(table.names) + ")", ", or pass ", kXPath,
         " and ", kYPath);
}

}  // namespace

absl::StatusOr<Observations> ReadForFit(const DataSource& source, v1::Family family,
                                        const ReadOptions& options) {
  return CatchRefusal(options.wording, [&] {
    Observations result;
    Inputs inputs(source.x_path, source.y_path, options, AlsoExpect({}, source, options),
                  result.notes);
    Roles roles{.targets = inputs.Take(source.targets, kTargets),
                .weights = inputs.Take(ListOf(source.weights), kWeights),
                .offsets = inputs.Take(source.offsets, kOffsets),
                .folds = inputs.Take(ListOf(source.fold_column), kFoldColumn)};
    Exclude(inputs, source.exclude, result);
    DefaultTargets(inputs, roles);
    const std::vector<Column> features = inputs.Free(inputs.x());
    const std::vector<Column> forced_text = FindTextColumns(inputs, options.text_columns);

    std::vector<Column> used = roles.All();
    used.insert(used.end(), features.begin(), features.end());
    inputs.RequireComplete(used);
    if (source.delivery == Delivery::kInPlace && !inputs.x().table.binary) {
      Refuse(inputs.x().table.file,
             " cannot be read in place, since it is not a .npy or a .bed file");
    }
    if (inputs.x().table.sparse) {
      SetSparseFeatures(inputs.x(), result.data);
    } else if (features.empty()) {
      Refuse(inputs.x().table.file, " has no column left to be a feature");
    } else {
      WarnIfRowNumbers(features.front(), options.wording, result);
      SetDenseFeatures(features, forced_text, options, source.delivery, result);
    }
    SetTargets(roles.targets, family, std::ranges::count(forced_text, roles.targets.front()) > 0,
               result);
    SetWeightsAndOffsets(roles, result.data);
    if (!roles.folds.empty()) result.fold_ids = FoldIds(roles.folds.front());
    return result;
  });
}

absl::StatusOr<Observations> ReadForAssessment(const DataSource& source, const v1::Model& model,
                                               const ReadOptions& options) {
  return CatchRefusal(options.wording, [&] {
    Observations result;
    Inputs inputs(source.x_path, source.y_path, options,
                  AlsoExpect(ExpectationsOf(model), source, options), result.notes);
    Roles roles{.targets = inputs.Take(
                    source.targets.empty() ? TargetNames(inputs, model) : source.targets, kTargets),
                .weights = inputs.Take(ListOf(source.weights), kWeights),
                .offsets = TakeOffsets(inputs, model, source.offsets)};
    DefaultTargets(inputs, roles);
    *result.data.mutable_x() = PackModelFeatures(inputs, model, roles.All(), result.notes);
    SetModelTargets(roles.targets, model, result);
    SetWeightsAndOffsets(roles, result.data);
    return result;
  });
}

}  // namespace grouppath::tables
