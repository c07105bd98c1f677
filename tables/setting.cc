#include "tables/setting.h"

#include <array>

namespace grouppath::tables {

std::string AsField(const Mention& mention) {
  // In the order of Setting.
  // clang-format off
  static constexpr auto kFields = std::to_array<const char*>(
      {"format", "delimiter", "decimal", "encoding", "skip_lines", "header", "row_names",
       "no_row_names", "text_columns", "transpose", "drop_incomplete", "impute", "na", "annotation",
       "samples", "by_position", "sheet", "y_sheet", "x_path", "y_path", "targets", "weights",
       "offsets", "fold_column", "fold_groups", "exclude", "covariates", "covariate_path",
       "family"});
  // clang-format on
  static_assert(kFields.size() == static_cast<size_t>(Setting::kFamily) + 1);
  const std::string field = kFields[static_cast<size_t>(mention.setting)];
  return mention.value.empty() ? field : field + "=" + mention.value;
}

}  // namespace grouppath::tables
