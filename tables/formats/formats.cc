#include "tables/formats/formats.h"

#include <utility>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/formats/plink_text.h"
#include "tables/formats/tenx.h"
#include "tables/text/encoding.h"

namespace grouppath::tables {
namespace {

void CheckOptions(const ReadOptions& options) {
  if (!options.decimal.empty() && options.decimal != "point" && options.decimal != "comma") {
    Refuse(kDecimal, " is ", Quoted(options.decimal), ", but must be point or comma");
  }
  if (options.skip_lines && *options.skip_lines < 0) {
    Refuse(kSkipLines, " is ", *options.skip_lines, ", but must be at least 0");
  }
  if (options.no_row_names && !options.row_names.empty()) {
    Refuse(kRowNames, " and ", Mention{kNoRowNames, "true"}, " exclude each other");
  }
}

const Format& DetectTextFormat(const File& file, const Expectations& expected) {
  const std::string_view text = Trim(file.bytes);
  if (text.starts_with("{\"") || text.starts_with("[{") || text.starts_with("{\n") ||
      text.starts_with("[\n") || text.starts_with("[[")) {
    Refuse(
        file.name,
        " looks like JSON, which grouppath does not read as data; save the table as CSV, or pass ",
        Mention{kFormat, "text"});
  }
  for (const Format* format : kFormats) {
    if (format->detect != nullptr && format->detect(text)) return *format;
  }
  // PLINK's files of phenotypes need no header.
  return expected.people.empty() ? kDelimited : kPlinkText;
}

const Format& NamedFormat(const std::string& name) {
  std::string known;
  for (const Format* format : kFormats) {
    if (format->name == name) return *format;
    known += Join(known.empty() ? "" : format == kFormats.back() ? " or " : ", ", format->name);
  }
  Refuse(kFormat, " is ", Quoted(name), ", but must be ", known);
}

void TransposeMatrix(Table& table) {
  if (table.labels) Refuse(kTranspose, " does not apply to ", table.file, ", an svmlight file");
  table.Transpose();
}

// A count of alleles is never a code for a missing value, as 0 may be among the phenotypes.
void MarkMissing(Table& table, const std::string& spelling) {
  if (table.samples) table.samples->MarkMissing(spelling);
  if (table.alleles.empty()) table.MarkMissing(spelling);
  for (const int column : table.aside) table.MarkMissing(spelling, column);
}

Table ReadAnyFormat(File& file, const ReadOptions& options, const Expectations& expected,
                    ReadNotes& notes) {
  for (const Format* format : kFormats) {
    if (format->magic.empty()) continue;
    if (file.bytes.starts_with(format->magic) || (options.format == format->name && !file.mapped)) {
      if (options.untrusted != nullptr && format != &kNpy) {
        Refuse(file.name, " is ", format->kind,
               ", which a server does not read; use the command line, or save it as CSV");
      }
      return format->read(file, options, expected, notes);
    }
  }
  RefuseForeignFormat(file);
  MakeRoomToDecode(options, file.bytes);
  const std::string encoding = DecodeText(file, options, notes);
  MakeRoomForText(options, file);
  const Format& format =
      options.format.empty() ? DetectTextFormat(file, expected) : NamedFormat(options.format);
  Table table = format.read(file, options, expected, notes);
  if (&format == &kMatrixMarket && options.format.empty())
    NameFromTenxFiles(file, options, expected, table, notes);
  if (encoding != "UTF-8") table.account.push_back(encoding);
  return table;
}

}  // namespace

File OpenTable(const std::string& path, const ReadOptions& options) {
  return OpenFile(options.untrusted == nullptr ? MatrixInTenxFolder(path) : path, options);
}

void RefuseTranspose(const File& file, const ReadOptions& options, std::string_view kind) {
  if (!options.transpose) return;
  Refuse(kTranspose, " does not apply to ", file.name, ", ", kind,
         ", which has a row for each observation");
}

Table ReadTable(File file, const ReadOptions& options, const Expectations& expected,
                ReadNotes& notes) {
  CheckOptions(options);
  const bool gzipped = file.gzipped;
  Table table = ReadAnyFormat(file, options, expected, notes);
  if (table.rows == 0 || table.columns == 0) Refuse(table.file, " has no data");
  // A matrix has the shape that it declares, however short its file is.
  if (!table.grid) MakeRoom(options, kBytesPerRow * (int64_t{table.rows} + table.columns));
  // Text is transposed as it is read, before its names are looked for.
  if (options.transpose && !table.oriented) {
    if (!table.grid) TransposeMatrix(table);
    table.account.emplace_back("transposed");
  }
  for (const std::string& spelling : options.na) MarkMissing(table, spelling);
  if (table.HasColumns()) table.FindFiniteColumns();
  if (table.samples) table.samples->FindFiniteColumns();
  if (options.impute.empty()) FillMissingCalls(table, notes);

  if (gzipped) table.account.emplace_back("gzip");
  std::string line = Join(table.file, ": ", Count(table.rows, "row"), " × ",
                          Count(table.columns - std::ssize(table.aside), "column"));
  for (const std::string& phrase : table.account) line.append(", ").append(phrase);
  notes.accounts.push_back(TerminalText(line));
  return table;
}

}  // namespace grouppath::tables
