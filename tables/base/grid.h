#ifndef TABLES_BASE_GRID_H_
#define TABLES_BASE_GRID_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace grouppath::tables {

// As a delimiter: each line is one cell.
inline constexpr char kNoDelimiter = '\x1f';

// One line of cells; more than one line if a quoted cell has a line break.
struct Record {
  // Where its text starts in Grid::text, and its first cell in Grid::ends.
  size_t start = 0;
  size_t first_cell = 0;
  int64_t line = 0;
  // Its number of cells.
  int width = 0;
  // The column of its first cell: 1 for a header that has no cell above the row names.
  int shift = 0;
  bool comment = false;
  bool multiline = false;
};

// The cells of a text file, without their quotes.
struct Grid {
  // Empty beyond the record's cells.
  std::string_view Cell(const Record& record, int column) const {
    const int index = column - record.shift;
    if (index < 0 || index >= record.width) return {};
    const uint32_t* end = &ends[record.first_cell + index];
    const uint32_t begin = index == 0 ? 0 : end[-1];
    return {text.data() + record.start + begin, *end - begin};
  }

  // These three see the grid as a table, which is the file's transpose if `transposed`.
  int rows() const {
    if (!transposed) return static_cast<int>(records.size());
    return fields.empty() ? width : static_cast<int>(fields.size());
  }
  int columns() const { return transposed ? static_cast<int>(records.size()) : width; }
  std::string_view At(int row, int column) const {
    if (!transposed) return Cell(records[row], column);
    return Cell(records[column], fields.empty() ? row : fields[row]);
  }

  // These two build a grid from cells that some other format has split.
  void AddRecord(int64_t line) {
    records.push_back({.start = text.size(), .first_cell = ends.size(), .line = line});
  }
  void AddCell(std::string_view cell) {
    text += cell;
    ends.push_back(text.size() - records.back().start);
    ++records.back().width;
  }

  // Every cell's text, end to end.
  std::string text;
  // Where each cell ends, from its record's start.
  std::vector<uint32_t> ends;
  std::vector<Record> records;
  // The line of a quote that is never closed, or 0.
  int64_t unclosed_quote = 0;
  // The table's number of cells per record, once it is known.
  int width = 0;
  bool transposed = false;
  // If `transposed`, the cells of each record that are in the table. Empty for all of them.
  std::vector<int> fields;
  // What messages call a record's place.
  std::string_view unit = "line";
};

// Splits `text`, whose lines end in \n and count from `first_line`. A `delimiter` of ' ' means any
// run of spaces and tabs. Records with nothing in them are left out.
Grid SplitCells(std::string text, char delimiter, int64_t first_line);

// The same for a format whose cells never hold a tab or a line break. If those divide it, a quote
// is text unless it stands at both ends of a cell.
Grid SplitLines(std::string text, char delimiter, int64_t first_line);

// Adds empty cells to the records that are narrower than the first one that is not a comment.
void PadToHeader(Grid& grid);

// The number of cells up to the last one that is not empty.
int Extent(const Grid& grid, const Record& record);

// The width that holds most cells among the first records that are not comments.
int UsualWidth(const Grid& grid);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_GRID_H_
