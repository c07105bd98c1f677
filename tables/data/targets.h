#ifndef TABLES_DATA_TARGETS_H_
#define TABLES_DATA_TARGETS_H_

#include <vector>

#include "tables/data/column.h"
#include "tables/observations.h"

namespace grouppath::tables {

// Whether `targets` are the responses of a gaussian fit. `forced_text` says that
// ReadOptions::text_columns names the first.
bool AreAmounts(const std::vector<Column>& targets, v1::Family family, bool forced_text);

// Puts `targets` into `result` as labels or as responses, and settles the family.
void SetTargets(const std::vector<Column>& targets, v1::Family family, bool forced_text,
                Observations& result);

// The same for the family, classes and responses of `model`.
void SetModelTargets(const std::vector<Column>& targets, const v1::Model& model,
                     Observations& result);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_TARGETS_H_
