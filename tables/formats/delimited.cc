#include <utility>

#include "tables/base/spelling.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"
#include "tables/text/delimiter.h"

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

Table ReadDelimited(File& file, const ReadOptions& given, const Expectations& expected,
                    ReadNotes& notes) {
  ReadOptions options = given;
  const int64_t first_line = SkipLines(file.bytes, options);
  const char delimiter = ChooseDelimiter(file.bytes, file.name, options);
  Cells cells{.file = file.name,
              .grid = SplitCells(std::move(file.bytes), delimiter, first_line),
              .delimiter = delimiter,
              .kind = DescribeDelimiter(delimiter)};
  if (expected.short_rows) PadToHeader(cells.grid);
  return DetectTable(std::move(cells), options, expected, notes);
}

}  // namespace

const Format kDelimited = {.name = "text", .read = ReadDelimited};

}  // namespace grouppath::tables
