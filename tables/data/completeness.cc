#include "tables/data/completeness.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "tables/base/refusal.h"

namespace grouppath::tables {
namespace {

bool IsEmpty(const Column& column) {
  for (size_t i = 0; i < column.selection->rows.size(); ++i) {
    if (!column.IsMissing(i)) return false;
  }
  return true;
}

bool Lacks(const Needed& needed, const Column& column, size_t i) {
  if (!column.IsMissing(i)) return false;
  const auto known = needed.levels.find(column);
  return known == needed.levels.end() || column.IsMissing(i, known->second);
}

// These two give the place and text of the first missing value in the `i`th selected row, or
// nothing.
std::string FindMissing(const Needed& needed, const std::vector<Column>& columns, size_t i) {
  for (const Column& column : columns) {
    if (!Lacks(needed, column, i)) continue;
    const std::string text = column.selection->table.Text(column.selection->rows[i], column.index);
    return Join(column.Place(i), ": the value is missing", text.empty() ? "" : " (" + text + ")");
  }
  return "";
}

std::string FindMissingEntry(const Selection& x, size_t i) {
  if (x.table.HasColumns()) return "";
  const SparseRows& sparse = *x.table.sparse;
  const int row = x.rows[i];
  for (int64_t at = sparse.starts[row]; at < sparse.starts[row + 1]; ++at) {
    if (std::isfinite(sparse.values[at])) continue;
    const std::string place = x.table.Place(row, sparse.indices[at]);
    if (std::isinf(sparse.values[at])) Refuse(place, ": the value is not finite");
    return place + ": the value is missing (NaN)";
  }
  return "";
}

}  // namespace

void RefuseEmptyTargets(const std::vector<Column>& targets, const char* verb) {
  if (!std::ranges::all_of(targets, IsEmpty)) return;
  Refuse(targets.front().Place(), ": every value is missing, so there is nothing to ", verb);
}

void RefuseEmptyColumns(const Inputs& inputs, const std::vector<Column>& columns, bool fitting) {
  for (const Column& column : columns) {
    if (inputs.x().rows.size() == 1 || column.AllFinite() || !IsEmpty(column)) continue;
    // A column that was named for a role has only to be named no more.
    Refuse(column.Place(), ": every value is missing",
           fitting && inputs.IsFree(column) ? Message("; to fit without the column, pass ",
                                                      Mention{kExclude, Quoted(column.Name())})
                                            : "");
  }
}

void RequireComplete(Inputs& inputs, const Needed& needed, bool fitting, ReadNotes& notes) {
  const size_t rows = inputs.x().rows.size();
  const auto suspects = [&](std::vector<Column> columns) {
    std::erase_if(columns, [](const Column& column) { return column.AllFinite(); });
    for (const Column& column : columns) {
      if (Lacks(needed, column, 0)) RefuseEmptyColumns(inputs, {column}, fitting);
    }
    return columns;
  };
  const std::vector<Column> others = suspects(needed.others);
  const std::vector<Column> features = suspects(needed.features);

  const bool drop = inputs.options().drop_incomplete;
  std::string first;
  Message fill;
  std::vector<bool> keep(rows);
  size_t kept = 0;
  for (size_t i = 0; i < rows && (drop || first.empty() || kept == 0); ++i) {
    std::string missing = FindMissing(needed, others, i);
    const bool in_feature = missing.empty();
    if (missing.empty()) missing = FindMissing(needed, features, i);
    if (missing.empty() && needed.sparse_x) missing = FindMissingEntry(inputs.x(), i);
    keep[i] = missing.empty();
    kept += missing.empty() ? 1 : 0;
    if (missing.empty() || !first.empty()) continue;
    first = missing;
    if (in_feature && fitting) fill = {"; to fill such values, pass ", Mention{kImpute, "mean"}};
  }
  if (first.empty()) return;
  if (kept == 0) Refuse("every row is incomplete; the first is at ", first, fill);
  if (!drop)
    Refuse(first, fill, "; to leave out such rows, pass ", Mention{kDropIncomplete, "true"});
  inputs.KeepRows(keep);
  Warn(notes, "left out ", rows - kept, " of ", rows, " rows as incomplete; the first is at ",
       first);
}

}  // namespace grouppath::tables
