// Which column a covariate is, where several files have one of its name: a gene CRP and a value of
// the laboratory, or the SEX of a .fam and that of a file of covariates.

#ifndef TABLES_DATA_COVARIATES_H_
#define TABLES_DATA_COVARIATES_H_

#include <optional>
#include <string>
#include <unordered_set>

#include "grouppath/v1/data.pb.h"
#include "tables/data/column.h"
#include "tables/data/inputs.h"

namespace grouppath::tables {

// The column to fit for the covariate `named`, which it lists in `reading`. A feature of the same
// name and values stands for it, and one with other values is refused.
Column SettleCovariate(Inputs& inputs, const Column& named, v1::FileReading& reading,
                       ReadNotes& notes);

// The column of a model's covariate `name`, if the files have one. `features` are the folded names
// of the model's other columns. Refuses two columns of that very name whose values differ.
std::optional<Column> FindCovariate(Inputs& inputs, const std::string& name,
                                    const v1::FileReading& reading,
                                    const std::unordered_set<std::string>& features,
                                    ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_COVARIATES_H_
