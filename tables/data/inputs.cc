#include "tables/data/inputs.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "tables/base/numbers.h"
#include "tables/base/spelling.h"
#include "tables/data/second_file.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {

Inputs::Indexed::Indexed(Table table)
    : selection{std::move(table), {}},
      index(selection.table.names, selection.table.columns, selection.table.prefix,
            selection.table.first_index) {}

Inputs::Inputs(const DataSource& source, const ReadOptions& options, Expectations expected,
               ReadNotes& notes)
    : options_(options), responses_(expected.responses), notes_(notes) {
  if (std::ranges::count(std::array{source.x_path, source.y_path, source.covariate_path}, "-") >
      1) {
    Refuse("only one of ", kXPath, " and ", source.y_path == "-" ? kYPath : kCovariatePath,
           " can be standard input");
  }
  expected.paired = !source.y_path.empty();
  File x_file = OpenTable(source.x_path, options);
  std::optional<File> y_file;
  if (expected.paired) y_file = OpenTable(source.y_path, options);
  // With one workbook, the choice of a sheet is for that.
  const bool x_is_workbook = IsWorkbook(x_file);
  if (x_is_workbook && source.x_path == source.y_path &&
      (options.sheet.empty() || options.y_sheet.empty())) {
    Refuse(kXPath, " and ", kYPath, " are one workbook; name their sheets with ", kSheet, " and ",
           kYSheet);
  }
  if (!x_is_workbook && !(y_file && IsWorkbook(*y_file)) && !options.sheet.empty()) {
    Refuse(kSheet, " does not apply to ", x_file.name, ", which is not a workbook");
  }
  if (y_file) PeekAtIds(*y_file, OptionsForSecondFile(options, !x_is_workbook), expected);

  Table x = ReadTable(std::move(x_file), options, expected, notes);
  if (expected.paired || !x.grid) x.prefix = "x";
  std::vector<int> rows(x.rows);
  std::iota(rows.begin(), rows.end(), 0);
  Table& own = tables_.emplace_back(std::move(x)).selection.table;
  tables_.front().selection.rows = std::move(rows);

  if (y_file) {
    AddResponses(*y_file, !x_is_workbook, expected);
    if (!options.row_names.empty() && own.row_names.empty() && y_->table.row_names.empty()) {
      Refuse(kRowNames, " is ", Quoted(options.row_names), ", but neither file has such a column");
    }
  } else if (own.labels) {
    y_ = Add(std::move(*own.labels));
  }
  if (!source.covariate_path.empty()) {
    expected.responses = false;
    AddCovariates(OpenTable(source.covariate_path, options), expected);
  }
  if (own.samples) samples_ = Add(std::move(*own.samples));
}

const Selection* Inputs::Add(Table table, const std::vector<int>* partners) {
  Selection& added = tables_.emplace_back(std::move(table)).selection;
  added.rows = x().rows;
  if (partners == nullptr) return &added;
  std::vector<bool> keep;
  for (int& row : added.rows) {
    row = (*partners)[row];
    keep.push_back(row >= 0);
  }
  if (std::ranges::count(keep, true) == 0)
    Refuse("no row of ", x().table.file, " is in every file");
  KeepRows(keep);
  return &added;
}

void Inputs::AddResponses(const File& file, bool sheet_is_its_own, const Expectations& expected) {
  Table& own = tables_.front().selection.table;
  Table table = ReadSecondFile(file, "y", own, OptionsForSecondFile(options_, sheet_is_its_own),
                               expected, notes_);
  const Pairing pairing = MatchRows(own, table, options_, expected, notes_);
  id_column_ = pairing.id_column;
  y_link_ = pairing.link;
  y_ = Add(std::move(table), &pairing.partners);
}

void Inputs::AddCovariates(const File& file, const Expectations& expected) {
  Table& own = tables_.front().selection.table;
  Table* const second = y_link_ ? &tables_[1].selection.table : nullptr;
  ReadOptions options = OptionsForSecondFile(options_, /*sheet_is_its_own=*/false);
  if (y_ != nullptr) options.sheet.clear();
  const Table& named = second != nullptr && own.row_names.empty() ? *second : own;
  Table table = ReadSecondFile(file, "c", named, options, expected, notes_);

  // A matrix has no ids, but the two files beside it may have.
  const Link link = second != nullptr ? FindLink(own, table, options_, expected) : Link::kIds;
  if (link < Link::kIds && link < FindLink(*second, table, options_, expected)) {
    const Pairing pairing = MatchRows(*second, table, options_, expected, notes_);
    notes_.accounts.back() += ", to those of " + second->file;
    std::vector<int> partners(own.rows, -1);
    for (size_t i = 0; i < x().rows.size(); ++i)
      partners[x().rows[i]] = pairing.partners[y_->rows[i]];
    covariates_ = Add(std::move(table), &partners);
    return;
  }
  const Pairing pairing = MatchRows(own, table, options_, expected, notes_);
  if (id_column_.empty()) id_column_ = pairing.id_column;
  covariates_ = Add(std::move(table), &pairing.partners);
  if (y_link_ && *y_link_ < Link::kIds && link == Link::kIds) {
    RequireSamePairs(own, *y_, *covariates_, expected);
  }
}

void Inputs::KeepRows(const std::vector<bool>& keep) {
  for (Indexed& table : tables_) {
    size_t i = 0;
    std::vector<int> kept;
    for (const int row : table.selection.rows) {
      if (keep[i++]) kept.push_back(row);
    }
    table.selection.rows = std::move(kept);
  }
}

std::vector<Inputs::Indexed*> Inputs::InOrderOfSearch() {
  std::vector<Indexed*> order;
  for (size_t at = 1; at <= tables_.size(); ++at) {
    Indexed& table = tables_[at % tables_.size()];
    if (table.selection.table.HasColumns()) order.push_back(&table);
  }
  return order;
}

std::optional<Column> Inputs::FindIn(Indexed& table, std::string_view name) {
  const Table& content = table.selection.table;
  if (!content.HasColumns()) return std::nullopt;
  std::optional<int> index = table.index.Find(name);
  if (!index && !content.aliases.empty()) {
    if (const auto alias = content.aliases.find(Fold(name)); alias != content.aliases.end()) {
      index = alias->second;
    }
  }
  // Numbers do not count the row names. One who did can mean only the last column by this.
  if (!index && content.names.empty() && !content.row_names.empty() && content.grid &&
      content.aside.empty() && ParseCount(name) == content.columns + 1) {
    index = content.columns - 1;
  }
  return index ? std::optional(Column{&table.selection, *index}) : std::nullopt;
}

std::optional<Column> Inputs::FindInX(std::string_view name) {
  return FindIn(tables_.front(), name);
}

std::optional<Column> Inputs::Find(std::string_view name) {
  for (Indexed* table : InOrderOfSearch()) {
    if (const std::optional<Column> column = FindIn(*table, name)) return column;
  }
  return std::nullopt;
}

std::optional<Column> Inputs::FindIn(const Selection& selection, std::string_view name) {
  const auto address = [](const Indexed& table) { return &table.selection; };
  return FindIn(*std::ranges::find(tables_, &selection, address), name);
}

std::vector<Column> Inputs::FindExactly(std::string_view name) {
  std::vector<Column> columns;
  for (Indexed* table : InOrderOfSearch()) {
    const std::optional<int> index = table->selection.table.names.empty()
                                         ? table->index.Find(name)
                                         : table->index.FindExactly(name);
    if (index && table->selection.table.Name(*index) == name) {
      columns.push_back({&table->selection, *index});
    }
  }
  return columns;
}

std::vector<Column> Inputs::Expand(std::string_view pattern) {
  std::vector<Column> columns;
  for (Indexed* table : InOrderOfSearch()) {
    const Table& content = table->selection.table;
    // A range of numbers means one table's columns.
    if (!columns.empty() && content.names.empty() && pattern.find(':') != pattern.npos) continue;
    for (const int index : table->index.Expand(pattern)) {
      if (!content.aside.contains(index)) columns.push_back({&table->selection, index});
    }
  }
  return columns;
}

std::vector<int> Inputs::ExpandInX(std::string_view pattern) {
  return tables_.front().index.Expand(pattern);
}

std::vector<Column> Inputs::FindEverywhere(const std::string& name) {
  std::vector<Column> columns;
  if (const std::optional<Column> column = FindInX(name)) columns.push_back(*column);
  for (size_t at = 1; at < tables_.size(); ++at) {
    if (!columns.empty() && tables_[at].selection.table.names.empty()) continue;
    if (const std::optional<Column> column = FindIn(tables_[at], name)) columns.push_back(*column);
  }
  if (!columns.empty()) return columns;
  if (x().table.names.empty() && x().table.HasColumns()) {
    for (const int index : ExpandInX(name)) columns.push_back({&x(), index});
  }
  if (columns.empty()) columns = Expand(name);
  std::erase_if(columns, [&](const Column& column) { return IsReserved(column); });
  return columns;
}

bool Inputs::IsLeftOut(const std::string& name) const {
  return std::ranges::any_of(tables_, [&](const Indexed& table) {
    const Table& content = table.selection.table;
    return Fold(content.row_names_heading) == Fold(name) ||
           std::ranges::count(content.annotation, Fold(name), Fold) > 0;
  });
}

void Inputs::RefuseAbsent(const std::string& name, const Message& namer) const {
  const Selection* first = y_ != nullptr ? y_ : samples_;
  const Table& table = first != nullptr && first->table.columns > 0 ? first->table : x().table;
  const Message known =
      !table.HasColumns()
          ? Message("it is sparse, so all its columns are features; use ", kXPath, " and ", kYPath)
      : table.names.empty()
          ? Message("it has no header, so give a number from 1 to ", table.columns,
                    table.grid ? Message(", or pass ", Mention{kHeader, "true"}) : "")
          : "its columns are " + ListSome(table.names);
  Refuse(namer, " names ", Quoted(name), ", but ", table.file, " has no such column; ", known,
         AdviseTranspose(!options_.transpose && !table.by_column &&
                         std::ranges::count(table.row_names, name) > 0));
}

void Inputs::Reserve(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (const std::optional<Column> column = Find(name)) Reserve(*column);
  }
}

void Inputs::SayWhichColumn(const Column& column, const std::string& name, const Message& namer) {
  constexpr size_t kShown = 3;
  const auto& [table, rows] = *column.selection;
  if (!table.names.empty() || !table.grid || table.grid->transposed) return;
  if (table.aside.contains(column.index)) {
    Refuse(namer, " names ", Quoted(name), ", but that column of ", table.file,
           " holds the rows' ids");
  }
  if (!ParseCount(name)) return;
  std::vector<std::string> values;
  for (size_t i = 0; i < std::min(rows.size(), kShown); ++i) {
    values.push_back(table.Text(static_cast<int>(i), column.index));
  }
  const int position = table.grid_columns[column.index] + 1;
  const bool shifted = ParseCount(name) != position;
  const Message fact(namer, " ", name, " is column ", position, " of ", table.file,
                     ", which starts ", ListSome(values),
                     shifted ? "; numbers do not count row names or empty columns" : "");
  (shifted ? notes_.warnings : notes_.accounts).push_back(fact.Text(options_.wording));
}

void Inputs::Take(const Column& column, const Message& namer) {
  const auto [earlier, is_new] = taken_.emplace(column, namer);
  if (!is_new) Refuse(column.Place(), " is named by ", earlier->second, " and again by ", namer);
}

std::vector<Column> Inputs::Take(const std::vector<std::string>& names, const Message& namer) {
  std::vector<Column> columns;
  for (const std::string& name : names) {
    if (const std::optional<Column> column = Find(name)) {
      SayWhichColumn(*column, name, namer);
      Take(columns.emplace_back(*column), namer);
      continue;
    }
    const std::vector<Column> matches = Expand(name);
    if (matches.empty()) RefuseAbsent(name, namer);
    const size_t before = columns.size();
    for (const Column& column : matches) {
      if (column.selection != matches.front().selection) break;
      if (IsFree(column) && !IsReserved(column)) Take(columns.emplace_back(column), namer);
    }
    if (columns.empty())
      Refuse(namer, " names ", Quoted(name), ", but its columns all have other roles");
    if (columns.size() == before) continue;
    std::vector<std::string> found;
    for (size_t at = before; at < columns.size(); ++at) found.push_back(columns[at].Name());
    notes_.accounts.push_back(
        Message(namer, " ", Quoted(name), " is ", ListSome(found)).Text(options_.wording));
  }
  return columns;
}

std::vector<Column> Inputs::Free(const Selection& selection) const {
  std::vector<Column> columns;
  for (int index = 0; selection.table.HasColumns() && index < selection.table.columns; ++index) {
    if (IsFree({&selection, index})) columns.push_back({&selection, index});
  }
  return columns;
}

}  // namespace grouppath::tables
