// The names of features, responses and levels.

#ifndef MODEL_DATA_NAMES_H_
#define MODEL_DATA_NAMES_H_

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "grouppath/v1/data.pb.h"
#include "model/common/limits.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"

namespace grouppath::model {

// Each name's position. It points into the list that it was made from.
using NameIndex = absl::flat_hash_map<absl::string_view, int>;

// Fails on a name that is too long or that comes twice. `field` names the list.
template <typename Names>
absl::StatusOr<NameIndex> IndexNames(const Names& names, absl::string_view field) {
  NameIndex index;
  index.reserve(names.size());
  for (const std::string& name : names) {
    if (name.size() > kMaxNameBytes) {
      return CheckCount(absl::StrCat(Quote(name), " in ", field), name.size(), "bytes",
                        kMaxNameBytes);
    }
    if (!index.emplace(name, index.size()).second) {
      return absl::InvalidArgumentError(
          absl::StrCat(field, " has ", Quote(name), " twice, but each name must be different"));
    }
  }
  return index;
}

// As IndexNames, for a list that must travel whole in one reply.
template <typename Names>
absl::StatusOr<NameIndex> IndexShortList(const Names& names, absl::string_view field) {
  std::int64_t bytes = 0;
  for (const std::string& name : names) bytes += name.size() + 3;
  RETURN_IF_ERROR(CheckCount(field, bytes, "bytes", kMaxNameListBytes));
  return IndexNames(names, field);
}

// For each name in `wanted`, its position among the `count` names that `name_at` gives. Names that
// are not wanted are ignored. An error calls the wanted ones `kind`, and the list `field`.
absl::StatusOr<std::vector<int>> MatchNames(const NameIndex& wanted, absl::string_view kind,
                                            int count,
                                            absl::FunctionRef<const std::string&(int)> name_at,
                                            absl::string_view field);

// Checks that each text column has a name of its own, and levels that stand for features which
// exist and belong to no other.
absl::Status CheckTextColumns(const google::protobuf::RepeatedPtrField<v1::TextColumn>& columns,
                              int features);

}  // namespace grouppath::model

#endif  // MODEL_DATA_NAMES_H_
