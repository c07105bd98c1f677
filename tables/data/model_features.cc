#include "tables/data/model_features.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_set>
#include <utility>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"

namespace grouppath::tables {
namespace {

// A column of the file that the model was fitted on.
struct ModelColumn {
  std::string name;
  std::vector<std::string> levels;
};

std::vector<ModelColumn> ColumnsOf(const v1::Model& model) {
  std::map<int, const v1::TextColumn*> text;
  for (const v1::TextColumn& column : model.text_columns()) text[column.first_feature()] = &column;
  std::vector<ModelColumn> columns;
  for (int feature = 0; feature < model.feature_names_size();) {
    if (const auto found = text.find(feature); found != text.end()) {
      const v1::TextColumn& column = *found->second;
      columns.push_back({column.name(), {column.levels().begin(), column.levels().end()}});
    } else {
      columns.push_back({model.feature_names(feature)});
    }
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

std::vector<FeatureSource> MatchColumns(Inputs& inputs, const v1::Model& model, ReadNotes& notes) {
  const std::vector<ModelColumn> needed = ColumnsOf(model);
  const Table& table = inputs.x().table;
  const std::vector<Column> free = inputs.Free(inputs.x());
  const std::set<std::string> excluded(model.options().exclude().begin(),
                                       model.options().exclude().end());
  const bool unnamed = table.names.empty();
  // A model from a table without a header knows its columns' positions, as V2, V3 and so on.
  const bool by_name = !unnamed || (free.size() != needed.size() && !HasDefaultNames(needed));

  std::vector<FeatureSource> sources;
  std::vector<std::string> absent;
  std::unordered_set<std::string_view> exact;
  for (const ModelColumn& column : needed) exact.insert(column.name);
  std::unordered_set<int> found;
  for (const auto& [name, levels] : needed) {
    FeatureSource& source = sources.emplace_back(FeatureSource{.levels = levels});
    if (excluded.contains(name)) continue;
    if (by_name && (!unnamed || name.starts_with(table.prefix)))
      source.column = inputs.FindInX(name);
    // Features a and A are not both the file's column a.
    if (source.column && source.column->Name() != name && exact.contains(source.column->Name())) {
      source.column.reset();
    }
    // Nor are features ab and Ab both its column AB.
    if (!source.column || !found.insert(source.column->index).second) absent.push_back(name);
  }
  if (absent.empty()) return sources;

  const bool nameless_model = std::ranges::all_of(needed, [](const ModelColumn& column) {
    return column.name.find_first_of("Vx") == 0 && ParseCount(column.name.substr(1));
  });
  if (free.size() == needed.size() && (unnamed || (found.empty() && nameless_model))) {
    if (!unnamed) {
      Warn(notes, "the model's features have no names of their own, so the columns of ", table.file,
           " were matched by position");
    }
    for (size_t i = 0; i < needed.size(); ++i) {
      if (!excluded.contains(needed[i].name)) sources[i].column = free[i];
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
int SvmlightShift(const Table& table, const v1::Model& model) {
  if (!table.first_index_assumed) return 0;
  const std::vector<ModelColumn> needed = ColumnsOf(model);
  const int features = model.feature_names_size();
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

v1::Matrix PackSparseFeatures(const Selection& x, const v1::Model& model, ReadNotes& notes) {
  const Table& table = x.table;
  const int features = model.feature_names_size();
  if (!table.labels) {
    if (table.columns != features) {
      Refuse(table.file, " has ", Count(table.columns, "column"), ", but the model needs ",
             features, AdviseTranspose(table.rows == features));
    }
    return PackSparse(x, features, 0);
  }
  const int shift = SvmlightShift(table, model);
  if (shift < 0 || table.columns + shift > features) {
    Warn(notes, table.file, " has indices outside the model's ", Count(features, "feature"),
         ", which were ignored");
  }
  return PackSparse(x, features, shift);
}

// A variant without a single call has no mean to stand in for the missing ones.
void CheckCalls(const std::vector<FeatureSource>& sources, bool all_used, ReadNotes& notes) {
  std::vector<std::string> uncalled;
  std::string file;
  for (const FeatureSource& source : sources) {
    if (!source.column || source.column->selection->table.alleles.empty()) continue;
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
  expected.columns = static_cast<int>(columns.size());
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

v1::Matrix PackModelFeatures(Inputs& inputs, const v1::Model& model, std::vector<Column> others,
                             ReadNotes& notes, const v1::ColumnChoice* used) {
  const bool sparse = inputs.x().table.sparse.has_value();
  auto sources = sparse ? std::vector<FeatureSource>() : MatchColumns(inputs, model, notes);
  for (const FeatureSource& source : sources) {
    if (source.column) others.push_back(*source.column);
  }
  inputs.RequireComplete(others);
  if (used != nullptr) {
    std::vector<FeatureSource> chosen;
    for (const int feature : used->positions()) chosen.push_back(std::move(sources.at(feature)));
    sources = std::move(chosen);
  }
  CheckCalls(sources, /*all_used=*/used != nullptr, notes);
  if (!sparse)
    MakeRoom(inputs.options(), 8 * std::ssize(inputs.x().rows) * model.feature_names_size());
  return sparse ? PackSparseFeatures(inputs.x(), model, notes)
                : PackDense(sources, inputs.x().rows.size());
}

}  // namespace grouppath::tables
