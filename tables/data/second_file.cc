#include "tables/data/second_file.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "tables/base/ids.h"
#include "tables/base/refusal.h"
#include "tables/formats/formats.h"
#include "tables/formats/plink_text.h"
#include "tables/identity/id_columns.h"

namespace grouppath::tables {
namespace {

ReadOptions WithoutLayout(ReadOptions options) {
  options.transpose = false;
  options.delimiter.clear();
  options.skip_lines.reset();
  return options;
}

Expectations AsSecond(Expectations expected) {
  expected.paired = expected.second = true;
  expected.columns.reset();
  expected.annotation.clear();
  return expected;
}

std::optional<Table> TryReading(const File& file, const ReadOptions& options,
                                const Expectations& expected) {
  ReadNotes unused;
  try {
    return ReadTable(file, options, expected, unused);
  } catch (const Refusal&) {
    return std::nullopt;
  }
}

}  // namespace

ReadOptions OptionsForSecondFile(ReadOptions options, bool sheet_is_its_own) {
  options.format.clear();
  options.annotation.clear();
  options.samples.clear();
  if (!sheet_is_its_own || !options.y_sheet.empty()) options.sheet = options.y_sheet;
  return options;
}

void PeekAtIds(const File& file, const ReadOptions& options, Expectations& expected) {
  // A binary matrix has no ids, and may be large.
  if (options.no_row_names || file.mapped) return;
  if (std::optional<Table> table = TryReading(file, WithoutLayout(options), AsSecond(expected))) {
    table->prefix = "y";
    ExpectIdsOf(*table, expected);
  }
}

Table ReadSecondFile(const File& file, const char* prefix, const Table& x,
                     const ReadOptions& options, Expectations expected, ReadNotes& notes) {
  expected = AsSecond(std::move(expected));
  expected.rows = x.rows;
  if (!options.no_row_names) ExpectIdsOf(x, expected);

  std::vector<ReadOptions> attempts = {WithoutLayout(options)};
  if (!options.delimiter.empty() || options.skip_lines)
    attempts.emplace_back(options).transpose = false;
  if (options.transpose) attempts.push_back(options);
  const auto goes_with_x = [&](const ReadOptions& attempt) {
    const std::optional<Table> y = TryReading(file, attempt, expected);
    const auto is_known = [&](const std::string& name) {
      return expected.ids.contains(IdKey(name));
    };
    return y && (x.rows == y->rows || std::ranges::any_of(y->row_names, is_known));
  };
  const auto chosen =
      attempts.size() > 1 ? std::ranges::find_if(attempts, goes_with_x) : attempts.end();
  Table table =
      ReadTable(file, chosen == attempts.end() ? attempts.front() : *chosen, expected, notes);
  if (!table.HasColumns()) {
    Refuse(table.file, " is sparse, but ", kYPath, " must be a table or a dense matrix");
  }
  table.prefix = prefix;
  if (!x.alleles.empty()) HeedPlinkCodes(table, expected, notes);
  return table;
}

}  // namespace grouppath::tables
