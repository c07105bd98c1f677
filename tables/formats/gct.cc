// The Broad Institute's GCT 1.2 and 1.3: a version, the sizes, then features by samples.
// Version 1.3 has any number of columns about the features, and of rows about the samples. The
// binary GCTX is not read.

#include <algorithm>
#include <utility>
#include <vector>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"
#include "tables/text/delimiter.h"
#include "tables/text/table_bounds.h"

namespace grouppath::tables {
namespace {

// The next line that has any words. A spreadsheet pads it with empty cells, and may quote it.
std::vector<std::string_view> NextGctLine(std::string_view& text) {
  constexpr size_t kMostWords = 5;
  std::vector<std::string_view> words;
  while (words.empty() && !text.empty()) words = SplitWords(TakeLine(text), kMostWords);
  return words;
}

bool LooksLikeGct(std::string_view text) {
  const std::vector<std::string_view> version = NextGctLine(text);
  if (version.size() != 1 || (version[0] != "#1.2" && version[0] != "#1.3")) return false;
  // Else it was a comment above some other table.
  const std::vector<std::string_view> sizes = NextGctLine(text);
  return sizes.empty() || ParseCount(sizes[0]);
}

Table ReadGct(File& file, const ReadOptions& options, const Expectations& expected,
              ReadNotes& notes) {
  if (!LooksLikeGct(file.bytes))
    Refuse(file.name, " does not start as GCT does, with #1.2 or #1.3");
  std::string_view rest = file.bytes;
  const std::string version(NextGctLine(rest)[0].substr(1));
  // Features, samples, columns about the features besides the name, rows about the samples.
  std::vector<int64_t> sizes;
  for (const std::string_view word : NextGctLine(rest))
    sizes.push_back(ParseCount(word).value_or(-1));
  if (sizes.size() == 2) sizes.insert(sizes.end(), {version == "1.2" ? 1 : 0, 0});
  const auto in_range = [](int64_t size) { return size >= 0 && size <= kLargestDimension; };
  if (sizes.size() != 4 || !std::ranges::all_of(sizes, in_range)) {
    Refuse(file.name,
           " is a GCT file whose second line does not give its numbers of rows and columns");
  }

  const size_t above = file.bytes.size() - rest.size();
  const int64_t first_line =
      1 + std::ranges::count(std::string_view(file.bytes).substr(0, above), '\n');
  file.bytes.erase(0, above);
  const bool tabs = file.bytes.find('\t') < file.bytes.find('\n') && options.delimiter.empty();
  const char delimiter = tabs ? '\t' : ChooseDelimiter(file.bytes, file.name, options);
  Cells cells{.file = file.name,
              .grid = SplitLines(std::move(file.bytes), delimiter, first_line),
              .delimiter = delimiter,
              .kind = "GCT " + version};
  Grid& grid = cells.grid;
  RefuseUnclosedQuote(grid, file.name);
  const int64_t features = std::max<int64_t>(grid.rows() - 1 - sizes[3], 0);
  if (features != sizes[0] || features == 0) {
    Refuse(file.name, " declares ", Count(sizes[0], "row"), ", but has ", features,
           features < sizes[0] ? "; it is cut short, or its second line is out of date"
                               : "; mend its second line");
  }
  const auto annotation = static_cast<int>(1 + sizes[2]);
  grid.width = Extent(grid, grid.records.front());
  if (grid.width - annotation != sizes[1]) {
    Refuse(file.name, " declares ", Count(sizes[1], "sample"), ", but its header has ",
           std::max(grid.width - annotation, 0));
  }
  Table table = TableWithFeaturesInRows(std::move(cells), annotation, static_cast<int>(sizes[3]),
                                        options, expected, notes);
  // The Connectivity Map's code for what is not known of a sample.
  for (const int column : table.aside) table.MarkMissing("-666", column);
  return table;
}

}  // namespace

const Format kGct = {.name = "gct", .detect = LooksLikeGct, .read = ReadGct};

}  // namespace grouppath::tables
