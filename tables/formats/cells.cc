#include "tables/formats/cells.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/identity/annotation.h"
#include "tables/identity/feature_names.h"
#include "tables/identity/orientation.h"
#include "tables/identity/row_names.h"
#include "tables/text/column_survey.h"
#include "tables/text/delimiter.h"
#include "tables/text/headings.h"
#include "tables/text/table_bounds.h"

namespace grouppath::tables {
namespace {

// Where the names are in a grid, as it is seen once it is transposed.
struct Headings {
  // One for each column, from the first row. Empty if that is data.
  std::vector<std::string> names;
  std::optional<int> row_names;
  bool row_names_certain = false;
};

bool IsEmptyColumn(const Grid& grid, int column) {
  for (int row = 0; row < grid.rows(); ++row) {
    if (!Trim(grid.At(row, column)).empty()) return false;
  }
  return true;
}

// Names the nameless columns, and refuses a repeated name.
void RequireDistinctNames(Table& table) {
  std::unordered_map<std::string, int> first_use(table.names.size());
  for (int column = 0; column < std::ssize(table.names); ++column) {
    std::string& name = table.names[column];
    const int position = table.grid_columns[column] + 1;
    if (name.empty()) name = Join("V", position);
    const auto [earlier, is_new] = first_use.emplace(name, position);
    if (is_new) continue;
    Refuse(table.file, ": columns ", earlier->second, " and ", position, " are both named ",
           Quoted(name), "; rename one, or pass ", kSkipLines, " or ", Mention{kHeader, "false"},
           " if line ", table.grid->records.front().line, " is not the header");
  }
}

// Unless a second file's length or a model's names bear it out, a row of data may have been lost.
void WarnIfNamesAreNumbers(const Table& table, const ReadOptions& options,
                           const Expectations& expected, ReadNotes& notes) {
  const auto number = [](const std::string& name) { return ParseAnyNumber(name).has_value(); };
  const auto known = [&](const std::string& name) { return expected.names.contains(Fold(name)); };
  if (expected.paired || table.names.empty() || !std::ranges::all_of(table.names, number) ||
      2 * std::ranges::count_if(table.names, known) > table.columns) {
    return;
  }
  Advise(notes, options.wording, table.file, ": the first ",
         table.grid->transposed ? "column" : "row",
         " holds only numbers, but was read as names; pass ", Mention{kHeader, "true"}, " or ",
         Mention{kHeader, "false"});
}

// Calls `visit(row, column, text)` on each cell, in the file's order.
template <typename Visit>
void ForEachCell(const Table& table, const Visit& visit) {
  const Grid& grid = *table.grid;
  const int lines = grid.transposed ? table.columns : table.rows;
  const int fields = grid.transposed ? table.rows : table.columns;
  for (int line = 0; line < lines; ++line) {
    for (int field = 0; field < fields; ++field) {
      const int row = grid.transposed ? field : line;
      const int column = grid.transposed ? line : field;
      visit(row, column, grid.At(table.first_grid_row + row, table.grid_columns[column]));
    }
  }
}

// 1.234 and 1,234 read both ways, so the cells that read only one way decide.
char DetectDecimalMark(const Table& table, char delimiter, const Wording& wording,
                       const Expectations& expected, ReadNotes& notes) {
  if (delimiter != ';' && expected.decimal.empty() &&
      table.grid->text.find(',') == std::string::npos)
    return '.';
  // This much evidence for one mark ends the search.
  constexpr int64_t kConclusive = 1000;
  int64_t points = 0;
  int64_t commas = 0;
  std::optional<std::pair<int, int>> doubtful;
  bool doubtful_comma = false;
  ForEachCell(table, [&](int row, int column, std::string_view cell) {
    if (points + commas > kConclusive || cell.find_first_of(".,") == cell.npos) return;
    const bool with_point = ParseNumber(cell, '.').has_value();
    const bool with_comma = ParseNumber(cell, ',').has_value();
    if (with_point != with_comma) ++(with_point ? points : commas);
    if (with_point && with_comma && !doubtful_comma) {
      doubtful_comma = cell.find(',') != cell.npos;
      if (!doubtful || doubtful_comma) doubtful = {row, column};
    }
  });
  if (points + commas > 0 || !doubtful) return commas > points ? ',' : '.';
  if (!expected.decimal.empty()) return expected.decimal == "comma" ? ',' : '.';

  const std::string cell = table.Text(doubtful->first, doubtful->second);
  const std::string doubt =
      Join(table.Place(doubtful->first, doubtful->second), ": ", Quoted(cell), " could be ",
           FormatNumber(*ParseNumber(cell, '.')), " or ", FormatNumber(*ParseNumber(cell, ',')));
  if (doubtful_comma)
    Refuse(doubt, "; pass ", Mention{kDecimal, "point"}, " or ", Mention{kDecimal, "comma"});
  if (delimiter == ';') {
    Advise(notes, wording, doubt, ", and was read as the first; for the second, pass ",
           Mention{kDecimal, "comma"});
  }
  return '.';
}

std::vector<std::string> FirstRow(const Grid& grid) {
  std::vector<std::string> names;
  names.reserve(grid.columns());
  for (int column = 0; column < grid.columns(); ++column) {
    names.push_back(CleanLabel(grid.At(0, column)));
  }
  return names;
}

void MakeRoomForNames(const Grid& grid, const ReadOptions& options) {
  MakeRoom(options, (kBytesPerRow * grid.rows()) + (kBytesPerColumn * grid.columns()));
}

// `known` is a column that the format or the other file shows to hold the row names.
void FindRowNames(const Cells& cells, std::optional<int> known, const ReadOptions& options,
                  const Expectations& expected, Headings& headings) {
  if (options.no_row_names) return;
  headings.row_names = FindGivenRowNames(cells.grid, headings.names, cells.file, options, expected);
  // A header of samples is ids even if they are 1, 2, 3.
  headings.row_names_certain = headings.row_names || (known && cells.grid.transposed);
  if (!headings.row_names) headings.row_names = known;
  if (!headings.row_names) headings.row_names = GuessRowNames(cells.grid, headings.names, expected);
}

Table MakeTable(Cells cells, Headings headings, const ReadOptions& options,
                const Expectations& expected, ReadNotes& notes) {
  const bool header = !headings.names.empty();
  Table table{.file = cells.file, .oriented = true, .grid = std::move(cells.grid)};
  const Grid& grid = *table.grid;
  table.by_column = grid.transposed;
  table.first_grid_row = header ? 1 : 0;
  table.rows = grid.rows() - table.first_grid_row;
  if (table.rows == 0) Refuse(table.file, " has a header but no rows of data");
  const std::optional<int> row_names = headings.row_names;
  for (int row = table.first_grid_row; row_names && row < grid.rows(); ++row) {
    table.row_names.push_back(CleanLabel(grid.At(row, *row_names)));
  }
  if (row_names && header) table.row_names_heading = headings.names[*row_names];
  table.row_names_certain = headings.row_names_certain;

  for (int column = 0; column < grid.columns(); ++column) {
    if (column == row_names || IsEmptyColumn(grid, column)) continue;
    table.grid_columns.push_back(column);
    if (header) table.names.push_back(std::move(headings.names[column]));
    if (!cells.declared.empty()) table.declared.push_back(cells.declared[column]);
  }
  table.columns = static_cast<int>(table.grid_columns.size());
  if (grid.transposed) {
    NumberRepeatedNames(table, notes);
  } else {
    RequireDistinctNames(table);
  }

  char mark = cells.decimal_point || options.decimal != "comma" ? '.' : ',';
  if (!cells.decimal_point && options.decimal.empty()) {
    mark = DetectDecimalMark(table, cells.delimiter, options.wording, expected, notes);
  }
  table.numbers.reserve(size_t{1} * table.rows * table.columns);
  ForEachCell(table, [&](int /*row*/, int /*column*/, std::string_view cell) {
    table.numbers.push_back(NumberOrNaN(cell, mark));
  });

  table.account = {std::move(cells.kind)};
  if (mark == ',') table.account.emplace_back("decimal commas");
  if (row_names) {
    const std::string& heading = table.row_names_heading;
    // The corner of a transposed table is the heading of its features.
    const bool corner = grid.transposed && row_names == 0;
    table.account.push_back(heading.empty() || corner ? "row names"
                                                      : "row names in " + Quoted(heading));
  }
  return table;
}

// A grid with a record for each feature, of which `columns` are sorted. Records from
// `first_feature` on are named by NameFeatures, and those above by their first cell.
Table MakeTableOfFeatures(Cells cells, const SampleColumns& columns, std::optional<int> header,
                          bool header_has_ids, int first_feature, const ReadOptions& options,
                          const Expectations& expected, ReadNotes& notes) {
  Grid& grid = cells.grid;
  const auto cell = [&](int feature, int column) {
    return grid.Cell(grid.records[first_feature + feature], columns.annotation[column]);
  };
  FeatureNames features = NameFeatures(
      {grid.rows() - first_feature, static_cast<int>(columns.annotation.size()), cell}, expected);
  std::vector<std::string> others;
  for (const int column : columns.annotation) {
    if (column == columns.annotation[features.column]) continue;
    others.push_back(header ? CleanLabel(grid.At(*header, column)) : Join(column + 1));
  }

  grid.transposed = true;
  grid.fields = {columns.annotation[features.column]};
  grid.fields.insert(grid.fields.end(), columns.samples.begin(), columns.samples.end());
  MakeRoomForNames(grid, options);
  Headings headings{.names = FirstRow(grid)};
  for (int record = 0; record < first_feature; ++record) {
    if (record == header) continue;
    headings.names[record] = CleanLabel(grid.Cell(grid.records[record], 0));
  }
  std::ranges::move(features.names, headings.names.begin() + first_feature);
  FindRowNames(cells, header_has_ids ? header : std::nullopt, options, expected, headings);

  Table table = MakeTable(std::move(cells), std::move(headings), options, expected, notes);
  if (!others.empty()) table.account.push_back("annotation in " + ListSome(others));
  if (header) table.annotation = std::move(others);
  return table;
}

// Whether the first record is headings, whether or not they differ enough to name the samples.
bool StartsWithHeadings(const Grid& grid, const Expectations& expected) {
  const std::string corner = CleanLabel(grid.At(0, 0));
  if (grid.rows() < 2 || expected.names.contains(Fold(corner))) return false;
  const RowSurvey first = SurveyRow(grid, 0, SurveyColumns(grid, 1));
  return corner.empty() || DescribesFeatures(corner) || first.words > std::ssize(first.numbers);
}

bool IsPlainlyTransposed(const ReadOptions& options) {
  return options.transpose || !options.annotation.empty() || !options.samples.empty();
}

}  // namespace

Table DetectTable(Cells cells, const ReadOptions& given, const Expectations& expected,
                  ReadNotes& notes) {
  Grid& grid = cells.grid;
  Orientation orientation = FindOrientation(grid, expected);
  ReadOptions options = given;
  options.transpose = IsPlainlyTransposed(given) || orientation.features_in_rows;
  if (options.transpose != orientation.features_in_rows || given.header == false) {
    orientation.header.reset();
  }
  int skipped = 0;
  ReadOptions cropping = options;
  if (orientation.header) {
    skipped = RemoveAboveHeader(grid, orientation);
    cropping.skip_lines = 0;
    cropping.header = true;
  }
  const Cropped cropped = CropToTable(grid, cells.file, cells.delimiter, cropping, expected, notes);
  skipped += cropped.removed;
  // The ids may have been in a row of totals.
  const int known_header = orientation.header.value_or(-1);
  const bool is_known = known_header >= 0 && known_header < grid.rows();

  int headings_at = is_known ? known_header : -1;
  const auto position = [](int at) { return at < 0 ? std::nullopt : std::optional(at); };
  SampleColumns columns;
  if (options.transpose && given.header != false) {
    if (!is_known && (cropped.header_was_comment || StartsWithHeadings(grid, expected))) {
      headings_at = 0;
    }
    columns =
        FindSampleColumns(grid, position(headings_at), std::nullopt, cells.file, options, expected);
  }

  Table table;
  if (!columns.annotation.empty()) {
    const bool has_ids = is_known || cropped.header_was_comment;
    table = MakeTableOfFeatures(std::move(cells), columns, position(headings_at), has_ids,
                                headings_at + 1, options, expected, notes);
  } else {
    const bool commented = cropped.header_was_comment && !options.transpose;
    grid.transposed = options.transpose;
    MakeRoomForNames(grid, options);
    Headings headings;
    if (commented || grid.records.front().shift == 1 ||
        HasHeader(grid, cells.file, options, expected)) {
      headings.names = FirstRow(grid);
    }
    FindRowNames(cells, position(options.transpose && is_known ? known_header : -1), options,
                 expected, headings);
    table = MakeTable(std::move(cells), std::move(headings), options, expected, notes);
    if (!options.header && table.row_names.empty()) {
      WarnIfNamesAreNumbers(table, options, expected, notes);
    }
  }

  table.account.emplace(table.account.begin() + 1, table.names.empty() ? "no header" : "a header");
  if (skipped > 0) table.account.push_back(Count(skipped, "title or comment line") + " skipped");
  if (options.transpose) {
    table.account.emplace_back(IsPlainlyTransposed(given) ? "transposed"
                                                          : "transposed, as its names show");
  }
  return table;
}

Table TableWithHeader(Cells cells, std::optional<int> row_names, const ReadOptions& options,
                      const Expectations& expected, ReadNotes& notes) {
  cells.grid.width = cells.grid.records.front().width;
  MakeRoomForNames(cells.grid, options);
  Headings headings{.names = FirstRow(cells.grid)};
  FindRowNames(cells, row_names, options, expected, headings);
  return MakeTable(std::move(cells), std::move(headings), options, expected, notes);
}

Table TableWithFeaturesInRows(Cells cells, int annotation, int about_samples,
                              const ReadOptions& options, const Expectations& expected,
                              ReadNotes& notes) {
  Grid& grid = cells.grid;
  RefuseUnclosedQuote(grid, cells.file);
  for (const Record& record : grid.records) {
    // A spreadsheet pads short lines with empty cells.
    bool fits = record.width >= grid.width;
    for (int column = grid.width; fits && column < record.width; ++column) {
      fits = Trim(grid.Cell(record, column)).empty();
    }
    if (fits) continue;
    Refuse(cells.file, ", line ", record.line, " has ", Count(record.width, "field"),
           ", but the table has ", grid.width, " (", DescribeDelimiter(cells.delimiter), ")");
  }
  const SampleColumns columns =
      FindSampleColumns(grid, 0, annotation, cells.file, options, expected);
  // The header is never a feature here.
  ReadOptions named = options;
  named.no_row_names = false;
  Table table = MakeTableOfFeatures(std::move(cells), columns, 0, true, 1 + about_samples, named,
                                    expected, notes);
  for (int column = 0; column < table.columns; ++column) {
    if (table.grid_columns[column] <= about_samples) table.aside.insert(column);
  }
  table.account.emplace_back("transposed");
  table.annotation.clear();
  if (options.row_names.empty()) table.row_names_heading = "sample";
  return table;
}

std::unique_ptr<Table> SampleTable(Grid grid, const std::string& file,
                                   std::vector<Declared> declared, int ids) {
  grid.unit = "row";
  ReadNotes unused;
  auto table = std::make_unique<Table>(TableWithHeader({.file = file,
                                                        .grid = std::move(grid),
                                                        .decimal_point = true,
                                                        .declared = std::move(declared)},
                                                       ids, {}, {}, unused));
  table->FindFiniteColumns();
  return table;
}

}  // namespace grouppath::tables
