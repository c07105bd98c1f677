#include "tables/text/table_bounds.h"

#include <algorithm>
#include <ranges>
#include <unordered_set>
#include <vector>

#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/text/column_survey.h"
#include "tables/text/delimiter.h"

namespace grouppath::tables {
namespace {

constexpr int kMostTitles = 100;

bool MostlyNumbers(const Grid& grid, const Record& record) {
  int balance = 0;
  for (int column = 0; column < record.width; ++column) {
    const std::string_view cell = grid.Cell(record, column);
    if (!cell.empty()) balance += ParseAnyNumber(cell) ? 1 : -1;
  }
  return balance > 0;
}

// QIIME 2 may put a row of types under the header.
bool IsDirective(std::string_view first_cell) { return first_cell.starts_with("#q2:"); }

// Removes comments, and returns those above the table. Below its first line, one that is as wide as
// the table is data, such as a sample named #12.
std::vector<Record> RemoveComments(Grid& grid, int width) {
  const auto first = std::ranges::find(grid.records, false, &Record::comment);
  std::vector<Record> above(grid.records.begin(), first);
  grid.records.erase(grid.records.begin(), first);
  std::erase_if(grid.records, [&](const Record& record) {
    const std::string_view start = grid.Cell(record, 0);
    const bool prose = start == "#" || start.starts_with("# ") || start.starts_with("```");
    return record.comment && (prose || record.width != width || IsDirective(start));
  });
  return above;
}

// In a table of text alone, whether the first row is like those below it, and so no header.
bool FirstRowIsLikeTheRest(const Grid& grid, const Expectations& expected) {
  const auto has_digit = [](std::string_view cell) {
    return cell.find_first_of("0123456789") != cell.npos;
  };
  for (int column = 0; column < grid.width; ++column) {
    const std::string_view cell = grid.At(0, column);
    if (expected.names.contains(Fold(cell))) return false;
    if (expected.ids.contains(IdKey(cell))) return true;
    for (int row = 1; row < grid.rows() && !cell.empty(); ++row) {
      if (grid.At(row, column) == cell) return true;
    }
  }
  return grid.rows() > 1 && has_digit(grid.At(0, 0)) && has_digit(grid.At(1, 0));
}

// NumPy's savetxt, QIIME and PLINK, among others, write the header as a comment. Returns whether
// one of `comments` has become the first record.
bool AdoptHeader(Grid& grid, const std::vector<Record>& comments, char delimiter,
                 const std::vector<ColumnSurvey>& body, const Expectations& expected) {
  const RowSurvey first = SurveyRow(grid, 0, body);
  // A first record that is a header itself lacks the cell above R's row names.
  if (comments.empty() || first.words > 0 || grid.records.front().width < grid.width) return false;
  if (first.numbers.empty() && !FirstRowIsLikeTheRest(grid, expected)) return false;
  for (Record comment : comments | std::views::reverse) {
    const std::string_view start = grid.Cell(comment, 0);
    if (!start.starts_with('#') || IsDirective(start)) continue;
    const bool glued = start.size() > 1 && start[1] != ' ' && start[1] != '#';
    // Only a header such as #SampleID may have more comments between it and the data.
    if (!glued &&
        (comment.start != comments.back().start || (first.numbers.empty() && grid.width < 2)))
      continue;
    if (delimiter == ' ' && start == "#") comment.shift = -1;
    // Samples may be numbered, but a row of data would not start with a heading such as #OTU ID.
    const bool numbers = MostlyNumbers(grid, comment) && !Fold(start).ends_with("id");
    if (Extent(grid, comment) != grid.width || numbers) continue;
    grid.text[comment.start] = ' ';
    grid.records.insert(grid.records.begin(), comment);
    return true;
  }
  return false;
}

// The number of records above the header or, if there is none, above the data.
int CountTitles(const Grid& grid, int width, char delimiter, bool transpose,
                const std::vector<ColumnSurvey>& body) {
  const auto overflows = [&](int row) {
    return delimiter == ' ' && grid.records[row].width > width;
  };
  const auto complete = [&](int row) {
    for (int column = grid.width > 1 ? 1 : 0; column < std::ssize(body); ++column) {
      if (body[column].used && grid.At(row, column).empty()) return false;
    }
    return grid.records[row].width >= grid.width && !overflows(row);
  };
  const int limit = std::min(grid.rows() - 1, kMostTitles);
  int full = 0;
  while (full < limit && !complete(full) && !MostlyNumbers(grid, grid.records[full])) ++full;

  // Whatever stands above a full row of names is a title. When the file is transposed, such a row
  // may instead hold the classes, under R's header.
  const RowSurvey survey = SurveyRow(grid, full, body);
  const bool under_header = transpose && full > 0 && grid.records[full - 1].width == grid.width - 1;
  if (survey.words > std::ssize(survey.numbers) && complete(full) && !under_header) return full;

  // Such as a sheet of samples and their classes.
  const bool words_alone = std::ranges::none_of(body, &ColumnSurvey::numeric) && width == 2 &&
                           grid.records.front().width == 2;
  int titles = 0;
  for (; titles < full; ++titles) {
    const Record& record = grid.records[titles];
    const int extent = Extent(grid, record);
    const bool last = titles + 1 == full;
    const bool title = last ? 2 * extent <= grid.width && (extent < grid.width - 1 || words_alone)
                            : extent < grid.width - 1 || record.width < grid.width;
    if (!title && !overflows(titles)) break;
  }
  return titles;
}

void RemoveTotals(Grid& grid, const std::string& file, ReadNotes& notes) {
  if (grid.rows() < 4 || grid.width < 2) return;
  const Record last = grid.records.back();
  const std::string_view label = grid.Cell(last, 0);
  const std::string word = Fold(label.substr(0, label.find(':')));
  if (word != "total" && word != "totals" && word != "grandtotal" && word != "sum") return;
  const auto same_label = [&](const Record& record) { return grid.Cell(record, 0) == label; };
  if (std::ranges::count_if(grid.records, same_label) > 1) return;
  grid.records.pop_back();
  Warn(notes, file, ", line ", last.line, ": ", Quoted(label),
       " starts a row of totals, which was left out");
}

// Row numbers never do. Genes may, so this says nothing about a column of text.
bool FirstCellsRepeat(const Grid& grid) {
  std::unordered_set<std::string_view> seen;
  for (int row = 1; row < grid.rows(); ++row) {
    if (!seen.insert(grid.At(row, 0)).second) return true;
  }
  return false;
}

void CheckWidths(const Grid& grid, const std::string& file, char delimiter) {
  const Record& first = grid.records.front();
  for (const Record& record : grid.records) {
    const int cells = record.width + record.shift;
    if (cells < grid.width || Extent(grid, record) > grid.width) {
      const Record& usual = &record == &first ? grid.records.back() : first;
      Refuse(file, ", line ", record.line, " has ", Count(record.width, "field"), ", but line ",
             usual.line, " has ", usual.width, " (", DescribeDelimiter(delimiter),
             "); mend the line, or pass ", kDelimiter, " or ", kSkipLines,
             " if the file was misread");
    }
    for (int column = 0; record.multiline && column < record.width; ++column) {
      const std::string_view cell = grid.Cell(record, column);
      if (cell.find('\n') != cell.npos && std::ranges::count(cell, delimiter) >= grid.width - 1 &&
          delimiter != ' ') {
        Refuse(file, ", line ", record.line, ": a stray quote joins several lines into ",
               Quoted(cell));
      }
    }
  }
}

}  // namespace

void RefuseUnclosedQuote(const Grid& grid, const std::string& file) {
  if (grid.unclosed_quote == 0) return;
  Refuse(file, ", line ", grid.unclosed_quote, " opens a quote that is never closed");
}

Cropped CropToTable(Grid& grid, const std::string& file, char delimiter, const ReadOptions& options,
                    const Expectations& expected, ReadNotes& notes) {
  RefuseUnclosedQuote(grid, file);
  const int records = grid.rows();
  const int width = UsualWidth(grid);
  if (width == 0) Refuse(file, records == 0 ? " is empty" : " holds only comments");
  const std::vector<Record> comments = RemoveComments(grid, width);

  for (const Record& record : grid.records) {
    if (record.width == width) grid.width = std::max(grid.width, Extent(grid, record));
  }
  const std::vector<ColumnSurvey> body =
      SurveyColumns(grid, std::min(grid.rows() / 2, kMostTitles));
  if (!options.skip_lines) {
    const int titles = CountTitles(grid, width, delimiter, options.transpose, body);
    grid.records.erase(grid.records.begin(), grid.records.begin() + titles);
  }
  const bool adopted =
      options.header != false && AdoptHeader(grid, comments, delimiter, body, expected);
  const int removed = records - grid.rows();
  RemoveTotals(grid, file, notes);

  // R's write.table puts no cell above the row names.
  Record& first = grid.records.front();
  if (first.width == grid.width - 1 && grid.rows() > 1 && first.shift == 0) {
    first.shift = 1;
    const RowSurvey survey = SurveyRow(grid, 0, body);
    const bool names = survey.words > 0 || survey.numbers.empty() || options.header == true ||
                       (!body.front().numeric && MostlyNumbers(grid, first));
    if (!names || body.front().fractional ||
        (body.front().numeric && !options.transpose && FirstCellsRepeat(grid))) {
      first.shift = 0;
    }
  }
  CheckWidths(grid, file, delimiter);
  return {.removed = removed, .header_was_comment = adopted};
}

}  // namespace grouppath::tables
