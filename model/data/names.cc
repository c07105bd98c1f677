#include "model/data/names.h"

#include <algorithm>
#include <utility>

namespace grouppath::model {

absl::StatusOr<std::vector<int>> MatchNames(const NameIndex& wanted, absl::string_view kind,
                                            int count,
                                            absl::FunctionRef<const std::string&(int)> name_at,
                                            absl::string_view field) {
  std::vector<int> positions(wanted.size(), -1);
  for (int position = 0; position < count; ++position) {
    const auto match = wanted.find(name_at(position));
    if (match == wanted.end()) continue;
    if (std::exchange(positions[match->second], position) >= 0) {
      return absl::InvalidArgumentError(
          absl::StrCat(field, " has ", Quote(match->first), " twice, so its column is ambiguous"));
    }
  }
  const auto missing = std::ranges::find(positions, -1);
  if (missing == positions.end()) return positions;
  const auto name = std::ranges::find(wanted, missing - positions.begin(),
                                      [](const auto& entry) { return entry.second; });
  const auto others = std::ranges::count(positions, -1) - 1;
  return absl::InvalidArgumentError(
      absl::StrCat("the model's ", kind, " ", Quote(name->first), " is missing from ", field,
                   others == 0 ? "" : absl::StrCat(", along with ", others, " more")));
}

absl::Status CheckTextColumns(const google::protobuf::RepeatedPtrField<v1::TextColumn>& columns,
                              int features) {
  if (columns.empty()) return absl::OkStatus();
  std::vector<std::string> names;
  std::vector<bool> taken(features);
  for (const v1::TextColumn& column : columns) {
    names.push_back(column.name());
    const std::string field = "text column " + Quote(column.name());
    RETURN_IF_ERROR(IndexShortList(column.levels(), field).status());
    const int first = column.first_feature();
    if (column.levels().empty() || first < 0 || first > features - column.levels_size()) {
      return absl::InvalidArgumentError(
          absl::StrCat(field, " has ", column.levels_size(), " levels from feature ", first,
                       " on, but needs at least one, all within the ", features, " features"));
    }
    for (int feature = first; feature < first + column.levels_size(); ++feature) {
      if (taken[feature]) {
        return absl::InvalidArgumentError(
            absl::StrCat(field, " shares feature ", feature, " with another text column"));
      }
      taken[feature] = true;
    }
  }
  return IndexNames(names, "text_columns").status();
}

}  // namespace grouppath::model
