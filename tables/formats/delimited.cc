#include <algorithm>
#include <unordered_map>
#include <utility>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/formats/formats.h"
#include "tables/text/delimiter.h"
#include "tables/text/headings.h"
#include "tables/text/table_bounds.h"

namespace grouppath::tables {
namespace {

// Removes the lines that `skip_lines` counts, and Excel's "sep=;". Returns the next line's number.
int64_t SkipLines(std::string& text, ReadOptions& options) {
  std::string_view rest = text;
  int64_t line = 1;
  for (; line <= options.skip_lines.value_or(0) && !rest.empty(); ++line) TakeLine(rest);
  if (rest.size() > 5 && rest.starts_with("sep=") && rest[5] == '\n') {
    if (options.delimiter.empty()) options.delimiter = rest.substr(4, 1);
    TakeLine(rest);
    ++line;
  }
  text.erase(0, text.size() - rest.size());
  return line;
}

bool IsEmptyColumn(const Grid& grid, int column) {
  for (int row = 0; row < grid.rows(); ++row) {
    if (!Trim(grid.At(row, column)).empty()) return false;
  }
  return true;
}

// Names the nameless columns. Repeated names are an error, except in a transposed file, where they
// are usually several probes of one gene.
void MakeNamesDistinct(Table& table, ReadNotes& notes) {
  std::unordered_map<std::string, int> first_use(table.names.size());
  std::unordered_map<std::string, int> repeats;
  for (int column = 0; column < std::ssize(table.names); ++column) {
    std::string& name = table.names[column];
    const int position = table.grid_columns[column] + 1;
    if (name.empty()) name = Join("V", position);
    const auto [earlier, is_new] = first_use.emplace(name, position);
    if (is_new) continue;
    if (!table.grid->transposed) {
      Refuse(table.file, ": columns ", earlier->second, " and ", position, " are both named ",
             Quoted(name), "; rename one, or pass ", kSkipLines, " or ", Mention{kHeader, "false"},
             " if line ", table.grid->records.front().line, " is not the header");
    }
    if (repeats.empty()) {
      Warn(notes, table.file, ": some names, such as ", Quoted(name),
           ", are repeated; the repeats now end in .1, .2 and so on");
    }
    const std::string stem = name;
    do {
      name = Join(stem, ".", ++repeats[stem]);
    } while (!first_use.emplace(name, position).second);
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
                       ReadNotes& notes) {
  if (delimiter != ';' && table.grid->text.find(',') == std::string::npos) return '.';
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

Table ReadDelimited(File& file, const ReadOptions& given, const Expectations& expected,
                    ReadNotes& notes) {
  ReadOptions options = given;
  const int64_t first_line = SkipLines(file.bytes, options);
  const char delimiter = ChooseDelimiter(file.bytes, file.name, options);
  Table table{.file = file.name, .grid = SplitCells(std::move(file.bytes), delimiter, first_line)};
  Grid& grid = *table.grid;
  if (expected.short_rows) PadToHeader(grid);
  const int skipped = CropToTable(grid, table.file, delimiter, options, notes);
  grid.transposed = table.by_column = options.transpose;
  MakeRoom(options, (kBytesPerRow * grid.rows()) + (kBytesPerColumn * grid.columns()));

  const bool header =
      grid.records.front().shift == 1 || HasHeader(grid, table.file, options, expected);
  table.first_grid_row = header ? 1 : 0;
  table.rows = grid.rows() - table.first_grid_row;
  if (table.rows == 0) Refuse(table.file, " has a header but no rows of data");
  std::vector<std::string> names;
  for (int column = 0; header && column < grid.columns(); ++column) {
    names.push_back(CleanLabel(grid.At(0, column)));
  }
  const std::optional<int> row_names = FindRowNames(grid, names, table.file, options, expected);
  for (int row = table.first_grid_row; row_names && row < grid.rows(); ++row) {
    table.row_names.push_back(CleanLabel(grid.At(row, *row_names)));
  }
  if (row_names && header) table.row_names_heading = names[*row_names];

  for (int column = 0; column < grid.columns(); ++column) {
    if (column == row_names || IsEmptyColumn(grid, column)) continue;
    table.grid_columns.push_back(column);
    if (header) table.names.push_back(std::move(names[column]));
  }
  table.columns = static_cast<int>(table.grid_columns.size());
  if (!options.header && !row_names) WarnIfNamesAreNumbers(table, options, expected, notes);
  MakeNamesDistinct(table, notes);

  const char mark = options.decimal.empty()
                        ? DetectDecimalMark(table, delimiter, options.wording, notes)
                        : (options.decimal == "comma" ? ',' : '.');
  table.numbers.reserve(size_t{1} * table.rows * table.columns);
  ForEachCell(table, [&](int /*row*/, int /*column*/, std::string_view cell) {
    table.numbers.push_back(NumberOrNaN(cell, mark));
  });

  table.account = {DescribeDelimiter(delimiter), header ? "a header" : "no header"};
  if (mark == ',') table.account.emplace_back("decimal commas");
  if (row_names) {
    const std::string& heading = table.row_names_heading;
    table.account.push_back(heading.empty() ? "row names" : "row names in " + Quoted(heading));
  }
  if (skipped > 0) table.account.push_back(Count(skipped, "title or comment line") + " skipped");
  return table;
}

}  // namespace

const Format kDelimited = {.name = "text", .read = ReadDelimited};

}  // namespace grouppath::tables
