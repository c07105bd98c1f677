// A series matrix of NCBI's Gene Expression Omnibus: lines that start with !Series_ and !Sample_,
// then probes by samples between two markers. GEO's SOFT and MINiML files are not read.

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"
#include "tables/text/delimiter.h"
#include "tables/text/table_bounds.h"

namespace grouppath::tables {
namespace {

constexpr std::string_view kTableBegin = "!series_matrix_table_begin";
constexpr std::string_view kTableEnd = "!series_matrix_table_end";
constexpr std::string_view kSampleLine = "!Sample_";

bool StartsWithMarker(std::string_view line, std::string_view marker) {
  return line.substr(line.starts_with('"') ? 1 : 0).starts_with(marker);
}

bool LooksLikeGeo(std::string_view text) {
  // Someone may have put a title above it.
  constexpr int kMostLinesAbove = 8;
  for (int lines = 0; lines < kMostLinesAbove && !text.empty(); ++lines) {
    const std::string_view line = TakeLine(text);
    if (StartsWithMarker(line, "!Series_") || StartsWithMarker(line, kTableBegin)) return true;
    if (StartsWithMarker(line, kSampleLine)) return text.find(kTableBegin) != text.npos;
  }
  return false;
}

// GEO quotes each value without doubling the quotes within it, so tabs alone divide them.
std::vector<std::string> SplitSampleLine(std::string_view line, char delimiter) {
  std::vector<std::string> cells;
  if (delimiter != '\t') {
    const Grid grid = SplitCells(std::string(line), delimiter, 1);
    for (int column = 0; !grid.records.empty() && column < grid.records[0].width; ++column) {
      cells.push_back(CleanLabel(grid.At(0, column)));
    }
    return cells;
  }
  for (size_t start = 0; start <= line.size();) {
    const size_t end = std::min(line.find('\t', start), line.size());
    std::string_view cell = Trim(line.substr(start, end - start));
    if (cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"')) {
      cell = cell.substr(1, cell.size() - 2);
    }
    cells.push_back(CleanLabel(cell));
    start = end + 1;
  }
  return cells;
}

// What the !Sample_ lines say, as columns.
class SampleLines {
 public:
  SampleLines(const File& file, const ReadOptions& options, const std::vector<std::string>& ids)
      : file_(file), options_(options), samples_(ids.size()) {
    ColumnNamed("ID_REF") = ids;
  }

  void Add(const std::vector<std::string>& cells, int64_t line) {
    // A spreadsheet pads short lines with empty cells.
    size_t count = cells.size() - 1;
    while (count > samples_ && cells[count].empty()) --count;
    if (count != samples_) {
      Refuse(file_.name, ", line ", line, " has ", count, " values, but the table has ",
             Count(samples_, "sample"));
    }
    // Lines such as the protocol's come several times.
    const std::string field = cells[0].substr(1);
    const int repeat = repeats_[field]++;
    const std::string name = repeat == 0 ? field : Join(field, ".", repeat);
    const bool characteristics = field.starts_with("Sample_characteristics");
    // GEO shifts a sample's characteristics up where it lacks one, so each cell names its own.
    std::vector<std::string> values(cells.begin() + 1, cells.begin() + 1 + samples_);
    if (field == "Sample_geo_accession") RequireOrderOfTable(values, line);
    const std::string first_key = values[0].substr(0, values[0].find(':') + 1);
    const bool one_key = std::ranges::all_of(
        values, [&](const std::string& value) { return value.starts_with(first_key); });
    for (size_t sample = 0; characteristics && sample < samples_; ++sample) {
      std::string& value = values[sample];
      const size_t colon = value.find(':');
      if (colon == value.npos || colon == 0) continue;
      std::string key(Trim(std::string_view(value).substr(0, colon)));
      // A reference on a second channel has characteristics too.
      const std::string channel = field.substr(field.rfind('_') + 1);
      const std::string alias = Join(key, ":", channel);
      if (channel == "ch2") key = alias;
      const std::string rest(Trim(std::string_view(value).substr(colon + 1)));
      std::string& cell = ColumnNamed(key)[sample];
      cell += cell.empty() ? rest : "; " + rest;
      aliases_.emplace(alias, key);
      if (one_key && !first_key.empty()) value = rest;
    }
    ColumnNamed(name) = std::move(values);
    aliases_.emplace("!" + name, name);
    aliases_.emplace(name.substr(kSampleLine.size() - 1), name);
  }

  std::unique_ptr<Table> ToTable() const {
    Grid grid;
    for (size_t row = 0; row <= samples_; ++row) {
      grid.AddRecord(static_cast<int64_t>(row));
      for (const auto& [name, values] : columns_) grid.AddCell(row == 0 ? name : values[row - 1]);
    }
    std::unique_ptr<Table> table = SampleTable(std::move(grid), file_.name);
    table->grid->unit = "sample";
    for (const auto& [alias, name] : aliases_) {
      const auto column = std::ranges::find(table->names, name);
      if (column != table->names.end()) {
        table->aliases.emplace(Fold(alias), column - table->names.begin());
      }
    }
    return table;
  }

 private:
  // The table's headings may have been renamed, but if they are accessions they must stay in place.
  void RequireOrderOfTable(const std::vector<std::string>& accessions, int64_t line) const {
    const std::vector<std::string>& ids = columns_.front().second;
    const std::set<std::string_view> known(accessions.begin(), accessions.end());
    for (size_t sample = 0; sample < samples_; ++sample) {
      if (ids[sample] == accessions[sample] || !known.contains(ids[sample])) continue;
      Refuse(file_.name, ", line ", line, " has ", Quoted(accessions[sample]),
             " where the table has ", Quoted(ids[sample]),
             "; put the table's columns in the order of the lines above it");
    }
  }

  std::vector<std::string>& ColumnNamed(const std::string& name) {
    // A series has dozens. Free text with colons in it could make one for every cell.
    constexpr size_t kMostColumns = 2000;
    const auto [position, is_new] = positions_.emplace(name, columns_.size());
    if (is_new) {
      if (columns_.size() == kMostColumns) {
        Refuse(file_.name, " has over ", kMostColumns, " different characteristics of its samples");
      }
      MakeRoom(options_, kBytesPerColumn + (kBytesPerRow * samples_));
      columns_.emplace_back(name, std::vector<std::string>(samples_));
    }
    return columns_[position->second].second;
  }

  const File& file_;
  const ReadOptions& options_;
  const size_t samples_;
  std::vector<std::pair<std::string, std::vector<std::string>>> columns_;
  std::map<std::string, size_t> positions_;
  std::map<std::string, int> repeats_;
  std::map<std::string, std::string> aliases_;
};

Table ReadGeo(File& file, const ReadOptions& options, const Expectations& expected,
              ReadNotes& notes) {
  std::vector<std::pair<std::string_view, int64_t>> sample_lines;
  std::string_view rest = file.bytes;
  int64_t number = 1;
  for (;; ++number) {
    if (rest.empty())
      Refuse(file.name, " has no line ", kTableBegin, "; it is cut short, or is no series matrix");
    const std::string_view line = TakeLine(rest);
    if (StartsWithMarker(line, kTableBegin)) break;
    if (StartsWithMarker(line, kSampleLine)) sample_lines.emplace_back(line, number);
  }
  const size_t marker = rest.rfind(kTableEnd);
  if (marker == rest.npos) Refuse(file.name, " is cut short: it has no line ", kTableEnd);
  rest = rest.substr(0, rest.rfind('\n', marker) + 1);

  const bool tabs = rest.find('\t') != rest.npos && options.delimiter.empty();
  const char delimiter = tabs ? '\t' : ChooseDelimiter(rest, file.name, options);
  Cells cells{.file = file.name,
              .grid = SplitLines(std::string(rest), delimiter, number + 1),
              .delimiter = delimiter,
              .kind = "GEO series matrix"};
  Grid& grid = cells.grid;
  grid.width = grid.records.empty() ? 0 : Extent(grid, grid.records.front());
  if (grid.width < 2) Refuse(file.name, " names no samples after ", kTableBegin);
  std::vector<std::string> ids;
  for (int column = 1; column < grid.width; ++column) ids.push_back(CleanLabel(grid.At(0, column)));

  SampleLines lines(file, options, ids);
  for (const auto& [line, at] : sample_lines) {
    const std::vector<std::string> values = SplitSampleLine(line, delimiter);
    if (!values.empty() && values[0].starts_with(kSampleLine)) lines.Add(values, at);
  }
  std::unique_ptr<Table> samples = lines.ToTable();
  if (expected.second && samples->columns > 0) {
    samples->account = {"the samples of a GEO series matrix"};
    return std::move(*samples);
  }
  if (grid.rows() == 1) {
    Refuse(file.name, " describes ", Count(std::ssize(ids), "sample"),
           " but has no values, which GEO keeps in a supplementary file for sequencing; pass that "
           "as ",
           kXPath, ", and this as ", kYPath);
  }
  // A choice of samples would leave the lines above with other rows than the table.
  if (!options.samples.empty() || !options.annotation.empty()) {
    Refuse(options.samples.empty() ? kAnnotation : kSamples, " does not apply to ", file.name,
           ", a GEO series matrix");
  }
  Table table = TableWithFeaturesInRows(std::move(cells), 1, 0, options, expected, notes);
  table.samples = std::move(samples);
  return table;
}

}  // namespace

const Format kGeo = {.name = "geo", .detect = LooksLikeGeo, .read = ReadGeo};

}  // namespace grouppath::tables
