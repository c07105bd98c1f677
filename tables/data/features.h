// The features of a fit, from the columns that have no other role.

#ifndef TABLES_DATA_FEATURES_H_
#define TABLES_DATA_FEATURES_H_

#include <vector>

#include "tables/data/column.h"
#include "tables/data/inputs.h"
#include "tables/observations.h"

namespace grouppath::tables {

// The columns of x that are free or `covariates`, then the other covariates. It lists the
// covariates in `result`.
std::vector<Column> ChooseFeatures(Inputs& inputs, const std::vector<Column>& covariates,
                                   Observations& result);

// Puts `features` and their names into `result`, after the columns of a sparse x without names.
// Text becomes indicators, as do `forced_text` and what a format declares to be categories.
void SetFeatures(const Inputs& inputs, const std::vector<Column>& features,
                 const std::vector<Column>& forced_text, Delivery delivery, Observations& result);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_FEATURES_H_
