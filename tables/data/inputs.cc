#include "tables/data/inputs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/data/row_matching.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

Selection SelectAll(Table table) {
  std::vector<int> rows(table.rows);
  std::iota(rows.begin(), rows.end(), 0);
  return {std::move(table), std::move(rows)};
}

// The options that describe a file's layout are meant for x, and for y only if it needs them.
ReadOptions OptionsForResponses(const File& file, const Table& x, ReadOptions options,
                                const Expectations& expected) {
  options.format.clear();
  const bool may_transpose = std::exchange(options.transpose, false);
  ReadOptions detected = options;
  detected.delimiter.clear();
  detected.skip_lines.reset();
  std::vector<ReadOptions> attempts = {detected};
  if (!options.delimiter.empty() || options.skip_lines) attempts.push_back(options);
  if (may_transpose) attempts.emplace_back(options).transpose = true;

  for (size_t i = 0; attempts.size() > 1 && i < attempts.size(); ++i) {
    ReadNotes unused;
    const auto y = CatchRefusal(options.wording,
                                [&] { return ReadTable(file, attempts[i], expected, unused); });
    if (y.ok() && (x.rows == y->rows || ShareRowName(x, *y))) return attempts[i];
  }
  return detected;
}

// A sheet of samples may have the names of x's rows in any column, under any heading.
Table ReadResponses(const File& file, const Table& x, const ReadOptions& given,
                    const Expectations& expected, ReadNotes& notes) {
  ReadOptions options = OptionsForResponses(file, x, given, expected);
  ReadNotes extended = notes;
  Table y = ReadTable(file, options, expected, extended);
  const bool named =
      !options.row_names.empty() && Fold(y.row_names_heading) == Fold(options.row_names);
  const std::optional<int> column =
      named || ShareRowName(x, y) ? std::nullopt : FindColumnOfRowNames(x, y);
  if (!column || expected.names.contains(Fold(y.Name(*column)))) {
    notes = std::move(extended);
    return y;
  }
  options.row_names =
      y.names.empty() ? std::to_string(y.grid_columns[*column] + 1) : y.names[*column];
  return ReadTable(file, options, expected, notes);
}

// The place and text of the first missing value in the `i`th selected row, or nothing.
std::string FindMissing(const Selection& x, const std::vector<Column>& columns, size_t i) {
  for (const Column& column : columns) {
    const Table& table = column.selection->table;
    const int row = column.selection->rows[i];
    if (!std::isnan(table.Number(row, column.index))) continue;
    const std::string text = table.Text(row, column.index);
    if (IsMissing(text)) {
      return Join(column.Place(i), ": the value is missing", text.empty() ? "" : " (" + text + ")");
    }
  }
  if (const auto& sparse = x.table.sparse) {
    const int row = x.rows[i];
    for (int64_t at = sparse->starts[row]; at < sparse->starts[row + 1]; ++at) {
      if (std::isfinite(sparse->values[at])) continue;
      const std::string place = x.table.Place(row, sparse->indices[at]);
      if (std::isinf(sparse->values[at])) Refuse(place, ": the value is not finite");
      return place + ": the value is missing (NaN)";
    }
  }
  return "";
}

void RefuseEmpty(const Column& column) {
  const auto missing = [&](int row) {
    return IsMissing(column.selection->table.Text(row, column.index));
  };
  if (column.selection->rows.size() > 1 && std::ranges::all_of(column.selection->rows, missing)) {
    Refuse(column.Place(), ": every value is missing; to fit without the column, pass ",
           Mention{kExclude, Quoted(column.Name())});
  }
}

}  // namespace

Inputs::Inputs(const std::string& x_path, const std::string& y_path, const ReadOptions& options,
               Expectations expected, ReadNotes& notes)
    : options_(options), drop_incomplete_(options.drop_incomplete), notes_(notes) {
  if (x_path == "-" && y_path == "-")
    Refuse("only one of ", kXPath, " and ", kYPath, " can be standard input");
  expected.paired = !y_path.empty();
  x_ = SelectAll(ReadTable(OpenFile(x_path, options), options, expected, notes));
  if (expected.paired || !x_.table.grid) x_.table.prefix = "x";
  x_index_.emplace(x_.table.names, x_.table.columns);

  if (expected.paired) {
    expected.rows = x_.table.rows;
    expected.columns.reset();
    y_ = SelectAll(ReadResponses(OpenFile(y_path, options), x_.table, options, expected, notes));
    y_->table.prefix = "y";
    if (y_->table.sparse)
      Refuse(y_->table.file, " is sparse, but ", kYPath, " must be a table or a dense matrix");
    if (!options.row_names.empty() && x_.table.row_names.empty() && y_->table.row_names.empty()) {
      Refuse(kRowNames, " is ", Quoted(options.row_names), ", but neither file has such a column");
    }
  } else if (x_.table.labels) {
    y_ = SelectAll(std::move(*x_.table.labels));
  }
  if (!y_) return;
  y_index_.emplace(y_->table.names, y_->table.columns);
  MatchRows(x_, *y_, drop_incomplete_, notes);
}

std::optional<Column> Inputs::FindInX(std::string_view name) {
  const std::optional<int> index = x_.table.sparse ? std::nullopt : x_index_->Find(name);
  return index ? std::optional(Column{&x_, *index}) : std::nullopt;
}

std::optional<Column> Inputs::Find(std::string_view name) {
  if (y_ && !(y_->table.names.empty() && name.starts_with('x'))) {
    if (const auto index = y_index_->Find(name)) return Column{&*y_, *index};
  }
  return FindInX(name);
}

std::vector<Column> Inputs::Take(const std::vector<std::string>& names, const Message& namer) {
  std::vector<Column> columns;
  for (const std::string& name : names) {
    const std::optional<Column> column = Find(name);
    if (!column) {
      const Table& table = y_ ? y_->table : x_.table;
      const Message known =
          table.sparse ? Message("it is sparse, so all its columns are features; use ", kXPath,
                                 " and ", kYPath)
          : table.names.empty()
              ? Message("it has no header, so give a number from 1 to ", table.columns,
                        table.grid ? Message(", or pass ", Mention{kHeader, "true"}) : "")
              : "its columns are " + ListSome(table.names);
      Refuse(namer, " names ", Quoted(name), ", but ", table.file, " has no such column; ", known);
    }
    const auto [earlier, is_new] =
        taken_.emplace(std::pair(column->selection, column->index), namer);
    if (!is_new) Refuse(column->Place(), " is named by ", earlier->second, " and again by ", namer);
    columns.push_back(*column);
  }
  return columns;
}

std::vector<Column> Inputs::Free(const Selection& selection) const {
  std::vector<Column> columns;
  for (int index = 0; !selection.table.sparse && index < selection.table.columns; ++index) {
    if (IsFree({&selection, index})) columns.push_back({&selection, index});
  }
  return columns;
}

void Inputs::RequireComplete(const std::vector<Column>& columns) {
  std::vector<Column> suspects = columns;
  std::erase_if(suspects, [](const Column& column) { return column.AllFinite(); });
  std::ranges::for_each(suspects, RefuseEmpty);

  std::string first;
  size_t kept = 0;
  const size_t rows = x_.rows.size();
  for (size_t i = 0; i < rows; ++i) {
    if (const std::string missing = FindMissing(x_, suspects, i); !missing.empty()) {
      if (!drop_incomplete_)
        Refuse(missing, "; to leave out such rows, pass ", Mention{kDropIncomplete, "true"});
      if (first.empty()) first = missing;
      continue;
    }
    if (y_) y_->rows[kept] = y_->rows[i];
    x_.rows[kept++] = x_.rows[i];
  }
  if (kept == rows) return;
  if (kept == 0) Refuse("every row is incomplete; the first is at ", first);
  x_.rows.resize(kept);
  if (y_) y_->rows.resize(kept);
  Warn(notes_, "left out ", rows - kept, " of ", rows, " rows as incomplete; the first is at ",
       first);
}

}  // namespace grouppath::tables
