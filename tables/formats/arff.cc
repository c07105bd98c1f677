// Weka's ARFF: @attribute lines that give names and types, then rows that are dense, "1.5,red", or
// sparse, "{0 1.5, 1 red}". A file with a sparse row stays sparse. Relational attributes and the
// weights of rows are refused. Dates are text.

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

// Walks the lines that are not blank or comments, and the values on each.
class ArffScanner {
 public:
  explicit ArffScanner(const File& file) : name_(file.name), rest_(file.bytes) {}

  bool NextLine() {
    while (!rest_.empty()) {
      ++number_;
      line_ = Trim(TakeLine(rest_));
      if (!AtEnd()) return true;
    }
    return false;
  }

  bool AtEnd() {
    SkipBlanks();
    return line_.empty() || line_.front() == '%';
  }

  bool Take(char mark) {
    SkipBlanks();
    if (!line_.starts_with(mark)) return false;
    line_.remove_prefix(1);
    return true;
  }

  // The text up to one of `stops`, or within quotes. Nothing for a bare question mark.
  std::optional<std::string> Value(std::string_view stops) {
    SkipBlanks();
    if (!line_.starts_with('\'') && !line_.starts_with('"')) {
      const std::string_view bare = line_.substr(0, line_.find_first_of(stops));
      line_.remove_prefix(bare.size());
      return Trim(bare) == "?" ? std::nullopt : std::optional<std::string>(Trim(bare));
    }
    const char quote = line_.front();
    std::string text;
    for (size_t at = 1; at < line_.size(); ++at) {
      if (line_[at] == quote) {
        line_.remove_prefix(at + 1);
        return text;
      }
      const bool escaped = line_[at] == '\\' && at + 1 < line_.size();
      const char c = line_[escaped ? ++at : at];
      text += escaped && (c == 'n' || c == 'r' || c == 't') ? ' ' : c;
    }
    Fail("a quote is never closed");
  }

  // Whether a line that is yet to come starts a sparse row.
  bool SparseRowFollows() const {
    for (std::string_view rest = rest_; !rest.empty();) {
      if (Trim(TakeLine(rest)).starts_with('{')) return true;
    }
    return false;
  }

  int64_t line_number() const { return number_; }

  [[noreturn]] void Fail(const auto&... parts) const {
    Refuse(name_, ", line ", number_, ": ", parts...);
  }

 private:
  void SkipBlanks() { line_.remove_prefix(std::min(line_.find_first_not_of(" \t"), line_.size())); }

  const std::string& name_;
  std::string_view rest_;
  std::string_view line_;
  int64_t number_ = 0;
};

// A value ends at these. Weka ends it at a space too, but some files have labels with bare spaces.
constexpr std::string_view kValueStops = ",\t}%";
constexpr std::string_view kWordStops = " \t{,}%";

struct ArffAttribute {
  std::string name;
  bool numeric = false;
  bool nominal = false;
  // A nominal attribute's values, or those of a string so far, and the position of each.
  std::vector<std::string> levels;
  std::unordered_map<std::string, int> positions;

  int AddLevel(const std::string& level) {
    const auto [entry, is_new] = positions.emplace(level, levels.size());
    if (is_new) levels.push_back(level);
    return entry->second;
  }
  bool IsFlag() const {
    return nominal && levels.size() == 2 && positions.contains("0") && positions.contains("1");
  }
  Declared Declaration() const {
    return IsFlag() ? Declared::kFlag : nominal ? Declared::kCategories : Declared::kNothing;
  }
};

ArffAttribute ReadArffAttribute(ArffScanner& scanner) {
  ArffAttribute attribute{.name = CleanLabel(scanner.Value(" \t{").value_or("?"))};
  if (attribute.name.empty()) scanner.Fail("the attribute has no name");
  if (scanner.Take('{')) {
    attribute.nominal = true;
    while (!scanner.Take('}')) {
      if (scanner.AtEnd())
        scanner.Fail("the values of ", Quoted(attribute.name), " have no closing }");
      const std::string level = CleanLabel(scanner.Value(",\t}").value_or("?"));
      if (!level.empty()) attribute.AddLevel(level);
      scanner.Take(',');
    }
    return attribute;
  }
  const std::string type = Fold(scanner.Value(" \t[(%").value_or(""));
  attribute.numeric = type == "numeric" || type == "real" || type == "integer";
  if (!attribute.numeric && type != "string" && type != "date") {
    scanner.Fail("the type of ", Quoted(attribute.name), " is ", Quoted(type),
                 ", but must be numeric, string, date or a list of values");
  }
  return attribute;
}

std::vector<ArffAttribute> ReadArffHeader(ArffScanner& scanner, const ReadOptions& options) {
  std::vector<ArffAttribute> attributes;
  std::unordered_set<std::string> names;
  while (scanner.NextLine()) {
    const std::string keyword = Fold(scanner.Value(kWordStops).value_or(""));
    if (keyword == "@data") {
      if (attributes.empty()) scanner.Fail("@data comes before any @attribute");
      return attributes;
    }
    if (keyword == "@attribute") {
      MakeRoom(options, kBytesPerColumn);
      const ArffAttribute& added = attributes.emplace_back(ReadArffAttribute(scanner));
      MakeRoom(options, kBytesPerRow * std::ssize(added.levels));
      if (!names.insert(added.name).second) scanner.Fail(Quoted(added.name), " is declared twice");
    } else if (!keyword.starts_with('@')) {
      // KEEL's files add @inputs and @outputs, which do no harm.
      scanner.Fail("expected @attribute or @data");
    }
  }
  scanner.Fail("the file ends before @data");
}

// Calls `visit(column, value)` on what the current line holds, with no value for a missing one.
template <typename Visit>
void ReadArffRow(ArffScanner& scanner, std::vector<ArffAttribute>& attributes, const Visit& visit) {
  const auto columns = static_cast<int>(attributes.size());
  const auto read_value = [&](int column) {
    const ArffAttribute& attribute = attributes[column];
    std::optional<std::string> value = scanner.Value(attribute.numeric ? kWordStops : kValueStops);
    if (value && attribute.nominal) {
      *value = CleanLabel(*value);
      if (!attribute.positions.contains(*value)) {
        scanner.Fail(Quoted(*value), " is not one of the values of ", Quoted(attribute.name));
      }
    }
    visit(column, value);
    scanner.Take(',');
  };
  if (scanner.Take('{')) {
    std::unordered_set<int64_t> seen;
    while (!scanner.Take('}')) {
      if (scanner.AtEnd()) scanner.Fail("the row has no closing }");
      const std::string index = scanner.Value(kWordStops).value_or("?");
      const int64_t column = ParseCount(index).value_or(columns);
      if (column >= columns) {
        scanner.Fail("the index is ", Quoted(index), ", but must be from 0 to ", columns - 1);
      }
      if (!seen.insert(column).second) scanner.Fail("the index ", column, " is there twice");
      read_value(static_cast<int>(column));
    }
    scanner.Take(',');
  } else {
    for (int column = 0; column < columns; ++column) {
      if (scanner.AtEnd()) scanner.Fail("the row has ", column, " of its ", columns, " values");
      read_value(column);
    }
  }
  if (scanner.Take('{')) {
    scanner.Fail("the row has a weight in braces; make the weights an attribute, and name it in ",
                 kWeights);
  }
  if (!scanner.AtEnd()) scanner.Fail("the row has more than its ", columns, " values");
}

Table ReadDenseArff(ArffScanner& scanner, std::vector<ArffAttribute>& attributes, const File& file,
                    const ReadOptions& options, const Expectations& expected, ReadNotes& notes) {
  Cells cells{.file = file.name, .decimal_point = true, .kind = "ARFF"};
  cells.grid.AddRecord(scanner.line_number());
  for (const ArffAttribute& attribute : attributes) {
    cells.grid.AddCell(attribute.name);
    cells.declared.push_back(attribute.Declaration());
  }
  while (scanner.NextLine()) {
    cells.grid.AddRecord(scanner.line_number());
    ReadArffRow(scanner, attributes, [&](int /*column*/, const std::optional<std::string>& value) {
      cells.grid.AddCell(value.value_or(""));
    });
  }
  return TableWithHeader(std::move(cells), std::nullopt, options, expected, notes);
}

// An absent entry is 0, which for a nominal attribute is its first value.
Table ReadSparseArff(ArffScanner& scanner, std::vector<ArffAttribute>& attributes, const File& file,
                     const ReadOptions& options) {
  Table table{.file = file.name, .columns = static_cast<int>(attributes.size()), .oriented = true};
  for (ArffAttribute& attribute : attributes) {
    if (!attribute.numeric && attribute.levels.empty()) attribute.AddLevel("");
  }
  SparseRows& matrix = table.sparse.emplace();
  for (; scanner.NextLine(); ++table.rows) {
    ReadArffRow(scanner, attributes, [&](int column, const std::optional<std::string>& value) {
      ArffAttribute& attribute = attributes[column];
      double number = NAN;
      if (value && !attribute.numeric) {
        number = attribute.AddLevel(CleanLabel(*value));
      } else if (value) {
        number = NumberOrNaN(*value, '.');
        if (std::isnan(number) && !IsMissing(*value) &&
            std::ranges::count(options.na, *value) == 0) {
          scanner.Fail(Quoted(*value), " is not a number, as ", Quoted(attribute.name), " must be");
        }
      }
      if (number == 0) return;
      matrix.indices.push_back(column);
      matrix.values.Add(number);
    });
    matrix.starts.push_back(std::ssize(matrix.values));
  }
  for (int column = 0; column < table.columns; ++column) {
    ArffAttribute& attribute = attributes[column];
    table.names.push_back(attribute.name);
    table.declared.push_back(attribute.Declaration());
    // The positions of {0,1} are its values.
    if (!attribute.numeric && !(attribute.IsFlag() && attribute.levels[0] == "0")) {
      table.levels[column] = std::move(attribute.levels);
    }
  }
  table.account = {"sparse ARFF", Count(std::ssize(matrix.values), "stored value")};
  return table;
}

bool LooksLikeArff(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = Trim(TakeLine(text));
    if (line.empty() || (line.starts_with('%') && !line.starts_with("%%MatrixMarket"))) continue;
    const absl::string_view start(line.data(), line.size());
    return absl::StartsWithIgnoreCase(start, "@relation") ||
           absl::StartsWithIgnoreCase(start, "@attribute");
  }
  return false;
}

Table ReadArff(File& file, const ReadOptions& options, const Expectations& expected,
               ReadNotes& notes) {
  RefuseTranspose(file, options, "an ARFF file");
  ArffScanner scanner(file);
  std::vector<ArffAttribute> attributes = ReadArffHeader(scanner, options);
  return scanner.SparseRowFollows()
             ? ReadSparseArff(scanner, attributes, file, options)
             : ReadDenseArff(scanner, attributes, file, options, expected, notes);
}

}  // namespace

const Format kArff = {.name = "arff", .detect = LooksLikeArff, .read = ReadArff};

}  // namespace grouppath::tables
