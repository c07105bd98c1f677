// Decides what identifies a feature, where a file describes each in several columns.

#ifndef TABLES_IDENTITY_FEATURE_NAMES_H_
#define TABLES_IDENTITY_FEATURE_NAMES_H_

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

struct FeatureAnnotation {
  int features;
  // At least 1.
  int columns;
  std::function<std::string_view(int feature, int column)> cell;
};

struct FeatureNames {
  std::vector<std::string> names;
  // The column that they come from.
  int column = 0;
};

// Takes the column that holds a model's features, or else the first whose values mostly differ. A
// name that is repeated is joined to another column, as in TP53|7157, so that it does not depend on
// the order of the rows. Some may still be repeated, or empty.
FeatureNames NameFeatures(const FeatureAnnotation& annotation, const Expectations& expected);

// Gives a suffix to the repeats among the names of `table`, such as several probes of one gene, and
// calls a column without a name by its position.
void NumberRepeatedNames(Table& table, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_IDENTITY_FEATURE_NAMES_H_
