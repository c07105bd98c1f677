// In a table with a row for each feature, tells the samples from the columns that describe the
// features: names, descriptions, positions, taxonomy.

#ifndef TABLES_IDENTITY_ANNOTATION_H_
#define TABLES_IDENTITY_ANNOTATION_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tables/base/grid.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Each column of the grid is in one list, or in neither if it is empty.
struct SampleColumns {
  std::vector<int> annotation;
  std::vector<int> samples;
};

// `grid` has been cropped and is not yet transposed. `header` is the record of its headings. If the
// format says how many columns of annotation come first, as `leading`, nothing is detected.
SampleColumns FindSampleColumns(const Grid& grid, std::optional<int> header,
                                std::optional<int> leading, const std::string& file,
                                const ReadOptions& options, const Expectations& expected);

// Whether every word of `heading` is one that describes a feature, as in "Entrez_Gene_Id".
bool DescribesFeatures(std::string_view heading);

}  // namespace grouppath::tables

#endif  // TABLES_IDENTITY_ANNOTATION_H_
