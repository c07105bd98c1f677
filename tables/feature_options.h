#ifndef TABLES_FEATURE_OPTIONS_H_
#define TABLES_FEATURE_OPTIONS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/data.pb.h"
#include "grouppath/v1/options.pb.h"
#include "tables/read_options.h"

namespace grouppath::tables {

struct FeatureOptionsTable {
  std::vector<v1::FeatureOptions> features;
  ReadNotes notes;
};

// Reads a table of options by feature: `feature`, then any of `group`, `penalty_factor`, `lower`
// and `upper`. An empty cell leaves the default. Features are spelled as `data` spells them; if it
// has no names, as for a data set that is already uploaded, they are passed on as written. Of
// `options`, only the encoding, decimal mark and wording apply. Errors are INVALID_ARGUMENT.
absl::StatusOr<FeatureOptionsTable> ReadFeatureOptions(const std::string& path,
                                                       const v1::Data& data,
                                                       const ReadOptions& options);

}  // namespace grouppath::tables

#endif  // TABLES_FEATURE_OPTIONS_H_
