// Excel's .xlsx (ECMA-376): the cells of one sheet, which are then read as those of a text file
// are. A formula stands for the value that was saved with it. Dates and times become text. Merged
// cells hold their value in the first, and hidden rows and columns are read like any other.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <set>
#include <unordered_set>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "tables/base/column_index.h"
#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/containers/zipped_xml.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

// Excel's own limit.
constexpr int kMostSheetColumns = 16384;

struct Sheet {
  std::string name;
  std::string part;
  bool hidden;
};

struct Workbook {
  std::vector<Sheet> sheets;
  // The texts that cells refer to by number.
  std::vector<std::string> texts;
  // For each style of cell, whether it shows a number as a date or a time.
  std::vector<bool> date_styles;
  // Old workbooks of the Macintosh count days from 1904.
  bool from_1904 = false;
};

// Collects the runs of a rich text, without the phonetic ones that Japanese texts carry.
class RichText {
 public:
  void Open(std::string_view element) { phonetic_ = phonetic_ || element == "rPh"; }
  void Close(std::string_view element, std::string_view text) {
    if (element == "t" && !phonetic_) text_ += text;
    if (element == "rPh") phonetic_ = false;
  }
  std::string Take() {
    // A carriage return cannot stand in XML as it is.
    if (text_.find("_x00") != text_.npos) {
      absl::StrReplaceAll({{"_x000D_", ""}, {"_x005F_", "_"}}, &text_);
    }
    return std::exchange(text_, "");
  }

 private:
  std::string text_;
  bool phonetic_ = false;
};

// The formats that have a number but no code; those from 27 and from 50 are East Asian.
bool IsBuiltInDateFormat(int64_t id) {
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
         (id >= 50 && id <= 58);
}

// Whether a format's code has a letter for a part of a date or time, as in d-mmm or [h]:mm. Those
// in quotes, escaped, or in brackets such as [Red] are not.
bool IsDateFormatCode(std::string_view code) {
  for (size_t at = 0; at < code.size(); ++at) {
    const char c = absl::ascii_tolower(code[at]);
    if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else if (c == '"' || c == '[') {
      const size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      const std::string_view within = code.substr(at + 1, end - at - 1);
      if (c == '[' && !within.empty() && within.find_first_not_of("hmsHMS") == within.npos)
        return true;
      at = end;
    } else if (std::string_view("dmyhs").find(c) != std::string_view::npos) {
      // Some programs write the general format under its German name.
      return Fold(code) != "standard";
    }
  }
  return false;
}

std::vector<bool> ReadDateStyles(const ZippedXml& archive, const std::string& part) {
  std::map<int64_t, bool> custom;
  std::vector<bool> styles;
  // Formats and styles also stand in other lists, which cells do not refer to.
  std::string list;
  const auto open = [&](const XmlElement& element) {
    const int64_t id = ParseCount(element.Attribute("numFmtId")).value_or(0);
    if (element.name == "numFmts" || element.name == "cellXfs") list = element.name;
    if (element.name == "numFmt" && list == "numFmts") {
      custom[id] = IsDateFormatCode(element.Attribute("formatCode"));
    } else if (element.name == "xf" && list == "cellXfs") {
      styles.push_back(custom.contains(id) ? custom[id] : IsBuiltInDateFormat(id));
    }
  };
  const auto close = [&](std::string_view element, std::string_view /*text*/) {
    if (element == list) list.clear();
  };
  archive.Parse(part, {open, close});
  return styles;
}

Workbook ReadWorkbook(const ZippedXml& archive) {
  Workbook workbook;
  std::map<std::string, std::string, std::less<>> sheet_parts;
  std::string texts_part;
  std::string styles_part;
  archive.Parse("xl/_rels/workbook.xml.rels", {[&](const XmlElement& element) {
                  const std::string_view type = element.Attribute("Type");
                  const std::string target(element.Attribute("Target"));
                  const std::string part =
                      target.starts_with('/') ? target.substr(1) : "xl/" + target;
                  if (type.ends_with("/worksheet"))
                    sheet_parts[std::string(element.Attribute("Id"))] = part;
                  if (type.ends_with("/sharedStrings")) texts_part = part;
                  if (type.ends_with("/styles")) styles_part = part;
                }});
  archive.Parse("xl/workbook.xml", {[&](const XmlElement& element) {
                  const std::string_view from_1904 = element.Attribute("date1904");
                  workbook.from_1904 =
                      workbook.from_1904 || from_1904 == "1" || from_1904 == "true";
                  const auto part = sheet_parts.find(element.Attribute("id"));
                  if (element.name != "sheet" || part == sheet_parts.end()) return;
                  const std::string_view state = element.Attribute("state");
                  workbook.sheets.push_back({CleanLabel(element.Attribute("name")), part->second,
                                             !state.empty() && state != "visible"});
                }});
  if (archive.Has(styles_part)) workbook.date_styles = ReadDateStyles(archive, styles_part);
  if (!archive.Has(texts_part)) return workbook;
  RichText text;
  archive.Parse(texts_part, {[&](const XmlElement& element) { text.Open(element.name); },
                             [&](std::string_view element, std::string_view content) {
                               text.Close(element, content);
                               if (element == "si") workbook.texts.push_back(text.Take());
                             }});
  return workbook;
}

// A count of days as ISO 8601 has it.
std::string SpellDate(double days, bool from_1904) {
  using std::chrono::December;
  using std::chrono::January;
  using std::chrono::sys_days;
  using std::chrono::year;
  constexpr int64_t kSecondsPerDay = 86400;
  // The last day of the year 9999. Beyond that, Excel fills the cell with #.
  constexpr double kLastDay = 2958465;
  if (!(days >= 0 && days <= kLastDay)) return "####";
  const int64_t seconds = std::llround(days * kSecondsPerDay);
  const int64_t second = seconds % kSecondsPerDay;
  std::string time =
      absl::StrFormat("%02d:%02d:%02d", second / 3600, second / 60 % 60, second % 60);
  const int64_t day = seconds / kSecondsPerDay;
  if (day == 0) return time;
  // Excel has a 29 February 1900, its day 60, which the calendar lacks.
  const sys_days start = from_1904 ? sys_days(year(1904) / January / 1)
                                   : sys_days(year(1899) / December / (day < 60 ? 31 : 30));
  const std::chrono::year_month_day date(start + std::chrono::days(day));
  const std::string text =
      absl::StrFormat("%04d-%02d-%02d", static_cast<int>(date.year()),
                      static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  return second == 0 ? text : text + " " + time;
}

// Turns a sheet's XML into records that are all as wide, without its empty rows.
class SheetReader {
 public:
  SheetReader(const Workbook& workbook, const File& file, const Sheet& sheet)
      : workbook_(workbook),
        // A few far-flung cells, or references to one long text, must not fill the memory.
        most_bytes_(std::min(LargestSize(), (size_t{64} << 20) + (400 * file.bytes.size()))),
        cells_{.file = file.name,
               .grid = {.unit = "row"},
               .kind = "Excel sheet " + Quoted(sheet.name)} {}

  Cells Read(const ZippedXml& archive, const Sheet& sheet) {
    archive.Parse(sheet.part,
                  {[&](const XmlElement& element) { Open(element); },
                   [&](std::string_view name, std::string_view text) { Close(name, text); }});
    Grid& grid = cells_.grid;
    CheckSize(grid.records.size() * width_);
    // The table need not start in column A.
    std::vector<uint32_t> ends;
    ends.reserve(grid.records.size() * std::max(width_ - margin_, 0));
    for (Record& record : grid.records) {
      for (int column = margin_; column < width_; ++column) {
        ends.push_back(grid.ends[record.first_cell + std::min(column, record.width - 1)]);
      }
      record.width = width_ - margin_;
      record.first_cell = ends.size() - record.width;
    }
    grid.ends = std::move(ends);
    for (Record& record : grid.records) {
      const std::string_view first = grid.Cell(record, 0);
      record.comment = first.starts_with('#') && !first.starts_with("#N/A");
    }
    return std::move(cells_);
  }

 private:
  void Open(const XmlElement& element) {
    text_.Open(element.name);
    if (element.name == "row") {
      row_ = std::min(ParseCount(element.Attribute("r")).value_or(row_ + 1), int64_t{INT32_MAX});
      column_ = -1;
      row_begun_ = false;
    } else if (element.name == "c") {
      int letters = 0;
      for (const char c : element.Attribute("r")) {
        if (!absl::ascii_isupper(c) || letters > kMostSheetColumns) break;
        letters = (26 * letters) + (c - 'A' + 1);
      }
      const int column = letters == 0 ? column_ + 1 : letters - 1;
      if (column <= column_ || column >= kMostSheetColumns) Fail("has its cells out of order");
      column_ = column;
      type_ = element.Attribute("t");
      style_ = ParseCount(element.Attribute("s")).value_or(0);
      value_.reset();
      formula_ = false;
    }
  }

  void Close(std::string_view element, std::string_view text) {
    text_.Close(element, text);
    if (element == "v" && (!text.empty() || type_ == "str")) value_ = text;
    if (element == "is") value_ = text_.Take();
    if (element == "f") formula_ = true;
    if (element != "c" || column_ < 0) return;
    if (formula_ && !value_) {
      Fail(
          "has a formula whose value was never computed; open the workbook in a spreadsheet, and "
          "save it");
    }
    if (value_) AddCell(Spell(*value_));
    value_.reset();
  }

  std::string Spell(const std::string& value) {
    if (type_ == "s") {
      const int64_t index = ParseCount(value).value_or(INT64_MAX);
      if (index >= std::ssize(workbook_.texts)) Fail("refers to a text that the workbook lacks");
      return workbook_.texts[index];
    }
    if (type_ == "b") return value == "0" ? "FALSE" : "TRUE";
    const std::optional<double> number = ParseNumber(value, '.');
    if (!number || (!type_.empty() && type_ != "n")) return value;
    if (style_ < std::ssize(workbook_.date_styles) && workbook_.date_styles[style_]) {
      return SpellDate(*number, workbook_.from_1904);
    }
    // Then no text such as 1,5 can turn this one's point into a mark of thousands.
    cells_.decimal_point = cells_.decimal_point || !IsWhole(*number);
    return FormatNumber(*number);
  }

  void AddCell(std::string_view text) {
    if (Trim(text).empty()) return;
    Grid& grid = cells_.grid;
    if (!std::exchange(row_begun_, true)) grid.AddRecord(row_);
    if (grid.records.back().width > column_) Fail("has its cells out of order");
    while (grid.records.back().width < column_) grid.AddCell("");
    grid.AddCell(text);
    margin_ = std::min(margin_, column_);
    width_ = std::max(width_, column_ + 1);
    CheckSize(grid.ends.size());
    if (grid.text.size() - grid.records.back().start > INT32_MAX) Fail("is over 2 GiB");
  }

  void CheckSize(size_t cells) const {
    // A cell's end, and then its number.
    constexpr size_t kBytesPerCell = 12;
    if (cells_.grid.text.size() + (kBytesPerCell * cells) <= most_bytes_) return;
    Refuse(cells_.file, ": its ", cells_.kind, " would take over ", most_bytes_ >> 20,
           " MiB as a table; delete any stray cells far to the right of the data");
  }

  [[noreturn]] void Fail(std::string_view fault) const {
    Refuse(cells_.file, ": row ", row_, " of its ", cells_.kind, " ", fault);
  }

  const Workbook& workbook_;
  const size_t most_bytes_;
  Cells cells_;
  // The first column that has a cell, and the one after the last.
  int margin_ = kMostSheetColumns;
  int width_ = 0;
  // The cell that is being read.
  int64_t row_ = 0;
  bool row_begun_ = false;
  int column_ = -1;
  std::string type_;
  int64_t style_ = 0;
  bool formula_ = false;
  std::optional<std::string> value_;
  RichText text_;
};

// How well a sheet suits the caller: 1 for being a table at all, and 1 for each of the `names` and
// of the other file's ids that is in its first rows or columns.
size_t ScoreSheet(const Grid& grid, const std::unordered_set<std::string>& names,
                  const Expectations& expected) {
  constexpr int kMargin = 20;
  std::set<std::string> found;
  for (int row = 0; row < grid.rows(); ++row) {
    const int width = grid.records[row].width;
    for (int column = 0; column < (row < kMargin ? width : std::min(width, kMargin)); ++column) {
      const std::string_view cell = grid.At(row, column);
      if (!names.empty() && names.contains(Fold(cell))) found.insert(Fold(cell));
      // Further in, a number that equals an id is only data.
      const bool may_be_id = row == 0 || column == 0 || !ParseNumber(cell, '.');
      if (!expected.ids.empty() && may_be_id && expected.ids.contains(IdKey(cell)))
        found.insert(IdKey(cell));
    }
  }
  return found.size() + (grid.rows() > 1 && grid.records.front().width > 1 ? 1 : 0);
}

const Sheet& NamedSheet(const Workbook& workbook, const File& file, const std::string& name,
                        Setting setting) {
  std::vector<std::string> names;
  names.reserve(workbook.sheets.size());
  for (const Sheet& sheet : workbook.sheets) names.push_back(sheet.name);
  const auto count = static_cast<int>(names.size());
  const int64_t number = ParseCount(name).value_or(0);
  if (const auto found = ColumnIndex(names, count).Find(name)) return workbook.sheets[*found];
  if (number >= 1 && number <= count) return workbook.sheets[number - 1];
  Refuse(setting, " is ", Quoted(name), ", but the sheets of ", file.name, " are ",
         ListSome(names));
}

// The sheet that is asked for, or else the first visible one that suits the caller best.
Cells ChooseSheet(const ZippedXml& archive, const Workbook& workbook, const File& file,
                  const ReadOptions& options, const Expectations& expected, ReadNotes& notes) {
  const Setting setting = expected.second ? kYSheet : kSheet;
  if (!options.sheet.empty()) {
    const Sheet& sheet = NamedSheet(workbook, file, options.sheet, setting);
    return SheetReader(workbook, file, sheet).Read(archive, sheet);
  }
  if (const auto fitted = std::ranges::find(workbook.sheets, expected.sheet, &Sheet::name);
      fitted != workbook.sheets.end() && !expected.second && !expected.sheet.empty()) {
    return SheetReader(workbook, file, *fitted).Read(archive, *fitted);
  }
  // In a fit with two files, those columns are the second file's.
  const bool by_names = !expected.paired || expected.second || expected.columns;
  const std::unordered_set<std::string> names =
      by_names ? expected.names : std::unordered_set<std::string>();
  const size_t perfect = 1 + names.size() + (expected.ids.empty() ? 0 : expected.id_rows);
  std::optional<Cells> best;
  size_t most = 0;
  std::vector<std::string> others;
  size_t chosen = 0;
  for (const Sheet& sheet : workbook.sheets) {
    if (sheet.hidden) continue;
    try {
      if (most < perfect) {
        Cells cells = SheetReader(workbook, file, sheet).Read(archive, sheet);
        if (cells.grid.records.empty()) continue;
        const size_t score = ScoreSheet(cells.grid, names, expected);
        if (!best || score > most) {
          best = std::move(cells);
          most = score;
          chosen = others.size();
        }
      }
    } catch (const Refusal&) {
      // A fault matters only in a sheet that may be the one.
      if (most <= 1) throw;
    }
    others.push_back(sheet.name);
  }
  if (!best) Refuse(file.name, " has no sheet with anything in it");
  const std::string name = others[chosen];
  others.erase(others.begin() + static_cast<ptrdiff_t>(chosen));
  if (!others.empty()) {
    Advise(notes, options.wording, file.name, " has several sheets, and ", Quoted(name),
           " was read; for ", ListSome(others), ", pass ", setting);
  }
  return *std::move(best);
}

Table ReadXlsx(File& file, const ReadOptions& options, const Expectations& expected,
               ReadNotes& notes) {
  const ZippedXml archive(file);
  if (!archive.Has("xl/workbook.xml")) RefuseForeignFormat(file);
  const Workbook workbook = ReadWorkbook(archive);
  Cells cells = ChooseSheet(archive, workbook, file, options, expected, notes);
  std::erase_if(cells.grid.records, [&](const Record& record) {
    return record.line <= options.skip_lines.value_or(0);
  });
  Table table = DetectTable(std::move(cells), options, expected, notes);
  if (!options.sheet.empty()) table.sheet = NamedSheet(workbook, file, options.sheet, kSheet).name;
  return table;
}

}  // namespace

const Format kXlsx = {.name = "xlsx",
                      .magic = "PK\x03\x04",
                      .kind = "a workbook or another zip archive",
                      .read = ReadXlsx};

}  // namespace grouppath::tables
