#include "server/calls/workbench.h"

#include <cstdint>
#include <string>
#include <utility>

#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/calls/posted_table.h"

namespace grouppath::server {
namespace {

// About what a page has room for. dashboard.proto states the numbers.
constexpr int kPreviewRows = 6;
constexpr int kPreviewColumns = 100;
constexpr std::size_t kPreviewCellBytes = 60;

}  // namespace

absl::StatusOr<dashboard::TablePreview> PreviewTable(const Caller& caller,
                                                     const dashboard::PreviewTableRequest&) {
  ASSIGN_OR_RETURN(const tables::Preview read, caller.transport.table->Preview(kPreviewRows));
  dashboard::TablePreview preview;
  preview.set_rows(read.rows);
  preview.set_columns(read.columns);
  preview.set_sparse(read.sparse);
  for (const std::string& name : read.row_names)
    preview.add_row_names(Clip(name, kPreviewCellBytes));
  for (int index = 0; index < std::ssize(read.candidates); ++index) {
    dashboard::ColumnPreview& column = *preview.add_candidates();
    column.set_name(read.candidates[index].name);
    column.set_text(read.candidates[index].text);
    column.set_missing(read.candidates[index].missing);
    if (index >= kPreviewColumns) continue;
    for (const auto& row : read.cells) column.add_cells(Clip(row[index], kPreviewCellBytes));
  }
  return preview;
}

absl::StatusOr<dashboard::UploadedTable> UploadTable(const Caller& caller,
                                                     const dashboard::UploadTableRequest& request) {
  PostedTable& table = *caller.transport.table;
  table.settings().source.fold_column = request.fold_column();
  v1::UploadDatasetRequest first;
  first.set_name(request.name());
  first.set_temporary(request.temporary());
  RETURN_IF_ERROR(table.Fill(first));
  // They are held by the table and by the reply.
  RETURN_IF_ERROR(caller.make_room(2 * sizeof(std::int32_t) * table.FoldLabels().size()));
  const auto read = [&](v1::UploadDatasetRequest& next) -> absl::StatusOr<bool> {
    next = std::exchange(first, {});
    return table.NextPart(*next.mutable_part());
  };
  dashboard::UploadedTable uploaded;
  ASSIGN_OR_RETURN(*uploaded.mutable_dataset(), caller.core.datasets.Upload(caller.tenant, read));
  uploaded.mutable_labels()->Add(table.FoldLabels().begin(), table.FoldLabels().end());
  return uploaded;
}

}  // namespace grouppath::server
