#include "tables/base/grid.h"

#include <csv.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstring>
#include <map>
#include <utility>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

constexpr int kSampleRecords = 200;

bool IsComment(std::string_view line) {
  return (line.starts_with('#') && !line.starts_with("#N/A")) || line.starts_with("```");
}

// Whether every byte of `line` is either a delimiter or part of a cell.
bool IsPlain(std::string_view line, char delimiter) {
  if (delimiter == ' ' || line.size() > INT_MAX || line.find('"') != line.npos ||
      (delimiter != '\t' && line.find('\t') != line.npos)) {
    return false;
  }
  for (size_t at = line.find(' '); at != line.npos; at = line.find(' ', at + 1)) {
    if (at == 0 || at + 1 == line.size() || line[at - 1] == delimiter ||
        line[at + 1] == delimiter) {
      return false;
    }
  }
  return true;
}

// Removes the first cell from a line of tabs, and returns it.
std::string_view TakeCell(std::string_view& line) {
  const std::string_view cell = line.substr(0, line.find('\t'));
  line.remove_prefix(std::min(cell.size() + 1, line.size()));
  return Trim(cell);
}

// Whether a cell starts as `"Homo sapiens" cDNA` does, which no writer of CSV would let it: the
// part of a quoted cell before a tab within it has an odd number of quotes.
bool HasQuotesAsText(std::string_view line) {
  while (line.find('"') != line.npos) {
    const std::string_view cell = TakeCell(line);
    if (!cell.starts_with('"')) continue;
    if (std::ranges::count(cell, '"') % 2 == 1) return false;
    if (!cell.ends_with('"')) return true;
  }
  return false;
}

// Feeds libcsv line by line, and writes the cells back over the text that it has consumed.
class Splitter {
 public:
  Splitter(Grid& grid, char delimiter, bool tabs_decide)
      : grid_(grid), delimiter_(delimiter), tabs_decide_(tabs_decide) {
    csv_init(&parser_, CSV_REPALL_NL | CSV_EMPTY_IS_NULL);
    csv_set_delim(&parser_, delimiter);
    csv_set_blk_size(&parser_, 1 << 16);
  }
  Splitter(const Splitter&) = delete;
  Splitter& operator=(const Splitter&) = delete;
  ~Splitter() { csv_free(&parser_); }

  void Feed(std::string_view line, int64_t number) {
    if (open_) {
      record_.multiline = true;
    } else {
      const bool comment = IsComment(line);
      if (comment && !tabs_decide_ && std::ranges::count(line, '"') % 2 == 1) return;
      record_ = {
          .start = size_, .first_cell = grid_.ends.size(), .line = number, .comment = comment};
      open_ = true;
    }
    if (!record_.multiline && IsPlain(line, delimiter_)) {
      SplitPlain(line);
    } else if (tabs_decide_ ||
               (delimiter_ == '\t' && !record_.multiline && HasQuotesAsText(line))) {
      SplitAtTabs(line);
    } else if (csv_parse(&parser_, line.data(), line.size(), OnCell, OnRecord, this) !=
                   line.size() ||
               csv_parse(&parser_, "\n", 1, OnCell, OnRecord, this) != 1) {
      throw std::bad_alloc();
    }
    if (size_ - record_.start > INT_MAX || grid_.records.size() >= INT_MAX) {
      Refuse("line ", number, " is past the limits of 2 GiB a line and 2147483647 lines");
    }
  }

  void Finish() {
    if (open_) grid_.unclosed_quote = record_.line;
    grid_.text.resize(size_);
  }

 private:
  // Does what libcsv would, several times faster, since no branch depends on the text.
  void SplitPlain(std::string_view line) {
    constexpr size_t kChunk = 4096;
    const char delimiter = delimiter_;
    char* const cells = grid_.text.data() + size_;
    uint32_t size = 0;
    std::array<uint32_t, kChunk> ends;
    for (size_t begin = 0; begin < line.size(); begin += kChunk) {
      size_t count = 0;
      for (const char c : line.substr(begin, kChunk)) {
        const auto is_end = static_cast<uint32_t>(c == delimiter);
        cells[size] = c;
        ends[count] = size;
        count += is_end;
        size += 1 - is_end;
      }
      grid_.ends.insert(grid_.ends.end(), ends.begin(), ends.begin() + count);
    }
    grid_.ends.push_back(size);
    size_ += size;
    OnRecord('\n', this);
  }

  void SplitAtTabs(std::string_view line) {
    for (auto cells = 1 + std::ranges::count(line, '\t'); cells > 0; --cells) {
      std::string_view cell = TakeCell(line);
      const bool quoted = cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"');
      if (quoted) cell = cell.substr(1, cell.size() - 2);
      for (size_t at = 0; at < cell.size(); ++at) {
        if (quoted && cell.substr(at).starts_with("\"\"")) ++at;
        grid_.text[size_++] = cell[at];
      }
      grid_.ends.push_back(size_ - record_.start);
    }
    OnRecord('\n', this);
  }

  static void OnCell(void* cell, size_t size, void* context) {
    Splitter& self = *static_cast<Splitter*>(context);
    if (cell != nullptr) {
      std::memcpy(self.grid_.text.data() + self.size_, cell, size);
    } else if (self.delimiter_ == ' ') {
      return;
    }
    self.size_ += size;
    self.grid_.ends.push_back(self.size_ - self.record_.start);
  }

  static void OnRecord(int /*terminator*/, void* context) {
    Splitter& self = *static_cast<Splitter*>(context);
    Record& record = self.record_;
    Grid& grid = self.grid_;
    self.open_ = false;
    record.width = static_cast<int>(grid.ends.size() - record.first_cell);
    if (!Trim({grid.text.data() + record.start, self.size_ - record.start}).empty()) {
      grid.records.push_back(record);
    }
  }

  Grid& grid_;
  const char delimiter_;
  // Whether every tab ends a cell, and every line a record.
  const bool tabs_decide_;
  csv_parser parser_{};
  Record record_;
  // Whether `record_` has begun and not ended.
  bool open_ = false;
  size_t size_ = 0;
};

Grid SplitText(std::string text, char delimiter, int64_t first_line, bool tabs_decide) {
  if (delimiter == ' ') std::ranges::replace(text, '\t', ' ');
  Grid grid{.text = std::move(text)};
  // Pages that stay untouched cost nothing, and growing would copy.
  grid.ends.reserve(grid.text.size() / 4);
  Splitter splitter(grid, delimiter, tabs_decide);
  std::string_view rest = grid.text;
  for (int64_t line = first_line; !rest.empty(); ++line) {
    splitter.Feed(TakeLine(rest), line);
  }
  splitter.Finish();
  return grid;
}

}  // namespace

Grid SplitCells(std::string text, char delimiter, int64_t first_line) {
  return SplitText(std::move(text), delimiter, first_line, /*tabs_decide=*/false);
}

Grid SplitLines(std::string text, char delimiter, int64_t first_line) {
  return SplitText(std::move(text), delimiter, first_line, /*tabs_decide=*/delimiter == '\t');
}

void PadToHeader(Grid& grid) {
  const auto header = std::ranges::find(grid.records, false, &Record::comment);
  // A header of options has a few columns; padding to thousands would only use up memory.
  if (header == grid.records.end() || header->width > 16) return;
  for (Record& record : grid.records) {
    if (record.comment || record.width >= header->width) continue;
    const size_t first_cell = grid.ends.size();
    for (int column = 0; column < header->width; ++column) {
      grid.ends.push_back(
          uint32_t{grid.ends[record.first_cell + std::min(column, record.width - 1)]});
    }
    record.first_cell = first_cell;
    record.width = header->width;
  }
}

int Extent(const Grid& grid, const Record& record) {
  int extent = record.width + record.shift;
  while (extent > 0 && Trim(grid.Cell(record, extent - 1)).empty()) --extent;
  return extent;
}

int UsualWidth(const Grid& grid) {
  std::map<int, int64_t> cells;
  int seen = 0;
  for (const Record& record : grid.records) {
    if (record.comment) continue;
    // The first record counts for less, since it may be a title or a header.
    cells[record.width] += seen == 0 ? 1 : 2 * record.width;
    if (++seen == kSampleRecords) break;
  }
  const auto usual = std::ranges::max_element(cells, {}, [](const auto& c) { return c.second; });
  return usual == cells.end() ? 0 : usual->first;
}

}  // namespace grouppath::tables
