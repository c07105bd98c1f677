#include "tables/preview.h"

#include <algorithm>
#include <cmath>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/data/inputs.h"

namespace grouppath::tables {
namespace {

ColumnPreview PreviewOf(const Column& column) {
  ColumnPreview preview{.name = column.Name()};
  if (column.AllFinite()) return preview;
  const Table& table = column.selection->table;
  int words = 0;
  for (int row = 0; row < table.rows; ++row) {
    if (!std::isnan(table.Number(row, column.index))) continue;
    ++(table.IsMissing(row, column.index) ? preview.missing : words);
  }
  preview.text = words > table.rows - preview.missing - words;
  return preview;
}

}  // namespace

absl::StatusOr<Preview> ReadPreview(const std::string& path, int most_rows,
                                    const ReadOptions& options) {
  return CatchRefusal(options.wording, [&] {
    Preview result;
    Expectations expected;
    for (const std::string& name : options.text_columns) expected.names.insert(Fold(name));
    Inputs inputs({.x_path = path}, options, expected, result.notes);
    const Table& table = inputs.x().table;
    result.rows = table.rows;
    result.columns = table.columns;
    result.sparse = table.sparse.has_value();
    result.cells.resize(std::min(most_rows, table.rows));
    if (!table.row_names.empty()) {
      result.row_names.assign(table.row_names.begin(),
                              table.row_names.begin() + std::ssize(result.cells));
    }
    for (const Column& column : inputs.Free(inputs.y() != nullptr ? *inputs.y() : inputs.x())) {
      ColumnPreview& preview = result.candidates.emplace_back(PreviewOf(column));
      preview.text |= !expected.names.empty() && expected.names.contains(Fold(preview.name));
      for (int row = 0; row < std::ssize(result.cells); ++row) {
        result.cells[row].push_back(column.selection->table.Text(row, column.index));
      }
    }
    return result;
  });
}

}  // namespace grouppath::tables
