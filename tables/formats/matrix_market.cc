#include <limits>
#include <vector>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

// Walks the lines of a file that are not blank or comments.
class Lines {
 public:
  explicit Lines(const File& file) : name_(file.name), rest_(file.bytes) {}

  // Moves to the next line. The banner looks like a comment, so it has to be asked for.
  bool Next(bool banner = false) {
    if (!Trim(line_).empty())
      Fail("there is more on the line than expected: ", Quoted(Trim(line_)));
    while (!rest_.empty()) {
      ++number_;
      line_ = Trim(TakeLine(rest_));
      if (!line_.empty() && (banner || !line_.starts_with('%'))) return true;
    }
    line_ = {};
    return false;
  }

  std::string_view Word() { return TakeWord(line_); }

  int64_t Whole(std::string_view what, int64_t least, int64_t most) {
    const std::string_view word = Word();
    // R writes 100000 as 1e+05.
    const double value = ParseNumber(word, '.').value_or(-1);
    if (!IsWhole(value) || value < least || value > most) {
      Fail("the ", what, " is ", Quoted(word), ", but must be from ", least, " to ", most);
    }
    return static_cast<int64_t>(value);
  }

  double Value() {
    const std::string_view word = Word();
    if (word.empty()) Fail("the value is absent");
    if (IsMissing(word)) return std::numeric_limits<double>::quiet_NaN();
    const auto value = word.find(',') == word.npos ? ParseNumber(word, '.') : std::nullopt;
    if (!value) Fail(Quoted(word), " is not a number");
    return *value;
  }

  template <typename... Parts>
  [[noreturn]] void Fail(const Parts&... parts) const {
    Refuse(name_, ", line ", number_, ": ", parts...);
  }

 private:
  const std::string& name_;
  std::string_view rest_;
  std::string_view line_;
  int64_t number_ = 0;
};

struct Banner {
  bool sparse;
  // Entries have no value, and stand for 1.
  bool pattern;
  // Each entry off the diagonal stands for its mirror image too, times this. 0 if it does not.
  int mirror;
};

Banner ReadBanner(Lines& lines) {
  if (!lines.Next(true) || Fold(lines.Word()) != "%%matrixmarket" ||
      Fold(lines.Word()) != "matrix") {
    lines.Fail("a Matrix Market file starts with \"%%MatrixMarket matrix\"");
  }
  const std::string layout = Fold(lines.Word());
  const std::string field = Fold(lines.Word());
  const std::string symmetry = Fold(lines.Word());
  if (layout != "coordinate" && layout != "array") {
    lines.Fail("the layout is ", Quoted(layout), ", but must be coordinate or array");
  }
  const bool pattern = field == "pattern" && layout == "coordinate";
  if (field != "real" && field != "double" && !field.ends_with("integer") && !pattern) {
    lines.Fail("the values are ", Quoted(field), ", but must be real, integer or a sparse pattern");
  }
  const int mirror = symmetry == "symmetric" ? 1 : symmetry == "skew-symmetric" ? -1 : 0;
  if (mirror == 0 && symmetry != "general") {
    lines.Fail("the symmetry is ", Quoted(symmetry),
               ", but must be general, symmetric or skew-symmetric");
  }
  return {layout == "coordinate", pattern, mirror};
}

void NextEntry(Lines& lines, int64_t read, int64_t declared) {
  if (!lines.Next()) lines.Fail("the file ends after ", read, " of its ", declared, " entries");
}

void ReadCoordinates(Lines& lines, const Banner& banner, Table& table) {
  const int64_t declared = lines.Whole("number of entries", 0, int64_t{1} << 52);
  std::vector<SparseEntry> entries;
  for (int64_t read = 0; read < declared; ++read) {
    NextEntry(lines, read, declared);
    const auto row = static_cast<int32_t>(lines.Whole("row", 1, table.rows) - 1);
    const auto column = static_cast<int32_t>(lines.Whole("column", 1, table.columns) - 1);
    const double value = banner.pattern ? 1 : lines.Value();
    entries.push_back({row, column, value});
    if (banner.mirror != 0 && row != column)
      entries.push_back({column, row, banner.mirror * value});
  }
  table.sparse = GroupByRow(entries, table.rows);
}

void ReadArray(Lines& lines, const Banner& banner, size_t file_size, Table& table) {
  const int64_t rows = table.rows;
  const int64_t declared =
      banner.mirror == 0 ? rows * table.columns : rows * (rows + banner.mirror) / 2;
  if (declared > static_cast<int64_t>(file_size)) {
    lines.Fail("the file is too short for its ", declared, " entries");
  }
  table.by_column = true;
  table.numbers.resize(rows * table.columns);
  int64_t read = 0;
  for (int64_t column = 0; column < table.columns; ++column) {
    const int64_t top = banner.mirror == 0 ? 0 : column + (banner.mirror < 0 ? 1 : 0);
    for (int64_t row = top; row < rows; ++row) {
      NextEntry(lines, read++, declared);
      const double value = table.numbers[column * rows + row] = lines.Value();
      if (banner.mirror != 0) table.numbers[row * rows + column] = banner.mirror * value;
    }
  }
}

bool HasBanner(std::string_view text) { return Fold(text.substr(0, 14)) == "%%matrixmarket"; }

Table ReadMatrixMarket(File& file, const ReadOptions& options, const Expectations&, ReadNotes&) {
  Lines lines(file);
  const Banner banner = ReadBanner(lines);
  lines.Next();
  Table table{.file = file.name};
  table.rows = static_cast<int>(lines.Whole("number of rows", 1, kLargestDimension));
  table.columns = static_cast<int>(lines.Whole("number of columns", 1, kLargestDimension));
  if (banner.mirror != 0 && table.rows != table.columns)
    lines.Fail("a symmetric matrix must be square");
  table.account = {"Matrix Market"};
  if (banner.sparse) {
    MakeRoom(options, 2 * sizeof(int64_t) * table.rows);
    ReadCoordinates(lines, banner, table);
    table.account.push_back(Count(std::ssize(table.sparse->values), "stored value"));
  } else {
    ReadArray(lines, banner, file.bytes.size(), table);
  }
  if (lines.Next()) lines.Fail("there are more entries than the file declares");
  return table;
}

}  // namespace

const Format kMatrixMarket = {.name = "mtx", .detect = HasBanner, .read = ReadMatrixMarket};

}  // namespace grouppath::tables
