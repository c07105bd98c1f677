#include "tables/text/delimiter.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <set>

#include "tables/base/grid.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

struct Delimiter {
  char character;
  std::string_view name;
};

// In order of preference: a file with tabs or semicolons may have decimal commas too.
constexpr auto kDelimiters = std::to_array<Delimiter>(
    {{'\t', "tab"}, {';', "semicolon"}, {',', "comma"}, {'|', "pipe"}, {' ', "space"}});

constexpr int kSampleColumns = 100;

std::string_view Sample(std::string_view text) {
  std::string_view rest = text;
  size_t bytes = 0;
  for (int lines = 0; !rest.empty() && lines < 200 && (lines < 4 || bytes < (1 << 18));) {
    const std::string_view line = TakeLine(rest);
    if (line.empty() || line.starts_with('#')) continue;
    ++lines;
    bytes += line.size();
  }
  return text.substr(0, text.size() - rest.size());
}

// Whether a cell that is not a number looks like several cells.
bool HoldsDelimiter(std::string_view cell) {
  const auto digit = [](unsigned char c) { return std::isdigit(c) != 0; };
  for (size_t i = 1; i + 1 < cell.size(); ++i) {
    if (cell[i] == ' ' && digit(cell[i - 1]) && (digit(cell[i + 1]) || cell[i + 1] == '-'))
      return true;
  }
  return cell.find_first_of("\t;,|\"") != std::string_view::npos;
}

// One name above pairs is either R's row names and one column, or one column of values such as 1,5
// or "Homo sapiens". Row names differ, and are quoted or count up.
bool IsOneColumn(const Grid& grid, std::string_view sample) {
  if (grid.records.size() < 2 || grid.records.front().width != 1) return false;
  if (sample.find("\n\"") != std::string_view::npos) return false;
  std::set<std::string_view> names;
  bool counts_up = true;
  bool all_numbers = true;
  for (size_t row = 1; row < grid.records.size(); ++row) {
    const std::string_view first = grid.Cell(grid.records[row], 0);
    // A second header under a title.
    if (row == 1 && !ParseAnyNumber(first) && sample.find(',') != std::string_view::npos)
      return false;
    if (!names.insert(first).second) return true;
    counts_up = counts_up && ParseCount(first) == static_cast<int64_t>(row);
    all_numbers = all_numbers && ParseAnyNumber(first);
  }
  return all_numbers && !counts_up;
}

// Whether pairs of words are two columns, and not labels such as "T cell" or "type 1". Labels
// repeat, as ids and measurements do not, and a column is not one unit throughout.
bool AreTwoColumns(const Grid& grid) {
  // Fewer rows than this may all differ by chance.
  constexpr int kFewestRows = 5;
  std::set<std::string_view> firsts;
  std::set<std::string_view> seconds;
  bool measured = false;
  const int rows = grid.rows() - 1;
  for (int row = 1; row <= rows; ++row) {
    firsts.insert(grid.At(row, 0));
    seconds.insert(grid.At(row, 1));
    measured = measured || !IsWhole(ParseAnyNumber(grid.At(row, 1)).value_or(0));
  }
  return rows >= kFewestRows && firsts.size() > 1 && seconds.size() > 1 &&
         (std::ssize(firsts) == rows || (measured && 2 * std::ssize(seconds) > rows));
}

// From 0, for a delimiter that cannot be the file's, to 1.
double Score(std::string_view sample, char delimiter, bool named_csv) {
  Grid grid = SplitCells(std::string(sample), delimiter, 1);
  if (UsualWidth(grid) > 0) std::erase_if(grid.records, [](const Record& r) { return r.comment; });
  for (Record& record : grid.records) record.comment = false;
  const int width = UsualWidth(grid);
  if (width < 2) return 0;
  if (width == 2 && (delimiter == ' ' || delimiter == ',') && IsOneColumn(grid, sample)) return 0;

  double usual = 0, split = 0, lines = 0, cells = 0, clean = 0, numbers = 0;
  for (const Record& record : grid.records) {
    if (record.width != width && usual == 0) continue;
    ++lines;
    split += record.width > 1 ? 1 : 0;
    if (record.width != width) continue;
    ++usual;
    for (int column = 0; column < std::min(width, kSampleColumns); ++column, ++cells) {
      const std::string_view cell = grid.Cell(record, column);
      const bool number = ParseAnyNumber(cell).has_value();
      numbers += number ? 1 : 0;
      clean += number || !HoldsDelimiter(cell) ? 1 : 0;
    }
  }
  if (2 * split <= lines) return 0;
  const double score = (usual / std::ssize(grid.records)) * (clean + 0.1) / (cells + 0.1);
  if (delimiter != ' ') return score;
  // Spaces also stand between the words of one label, but not after R's quoted row names.
  if (sample.find("\" ") != sample.npos) return 0.9 * score;
  const bool words = numbers == 0 && usual < lines;
  const bool labels =
      named_csv && 2 * numbers <= cells && width < 3 && (usual < lines || !AreTwoColumns(grid));
  return words || labels ? 0 : 0.9 * score;
}

char NamedDelimiter(const std::string& name) {
  for (const Delimiter& delimiter : kDelimiters) {
    if (name == delimiter.name) return delimiter.character;
  }
  if (name == "\\t") return '\t';
  if (name.size() == 1 &&
      (std::ispunct(name.front() & 0xff) || std::isblank(name.front() & 0xff)) && name != "\"") {
    return name.front();
  }
  Refuse(kDelimiter, " is ", Quoted(name),
         ", but must be comma, tab, semicolon, space, pipe or one punctuation mark");
}

}  // namespace

char ChooseDelimiter(std::string_view text, std::string_view file_name,
                     const ReadOptions& options) {
  if (!options.delimiter.empty()) return NamedDelimiter(options.delimiter);
  const std::string_view sample = Sample(text);
  const std::string name = Fold(file_name);
  const bool named_csv = name.find(".csv") != name.npos || name.find(".tsv") != name.npos;
  char best = kNoDelimiter;
  double best_score = 0;
  for (const auto& [delimiter, unused] : kDelimiters) {
    if (sample.find(delimiter) == std::string_view::npos) continue;
    // A decimal comma can share a file with delimiting ones only inside quotes.
    if (delimiter == ',' && options.decimal == "comma" && sample.find('"') == sample.npos) continue;
    if (const double score = Score(sample, delimiter, named_csv); score > best_score) {
      best = delimiter;
      best_score = score;
    }
  }
  return best;
}

std::string DescribeDelimiter(char delimiter) {
  if (delimiter == kNoDelimiter) return "one value a line";
  const auto known = std::ranges::find(kDelimiters, delimiter, &Delimiter::character);
  return known == kDelimiters.end() ? Join("split at '", delimiter, "'") : Join(known->name, "s");
}

}  // namespace grouppath::tables
