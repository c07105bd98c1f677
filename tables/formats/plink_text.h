#ifndef TABLES_FORMATS_PLINK_TEXT_H_
#define TABLES_FORMATS_PLINK_TEXT_H_

#include <array>
#include <string_view>

#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// The columns of a .fam, and the first of a .raw.
inline constexpr auto kPedigree =
    std::to_array<std::string_view>({"FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"});

// Names the rows of `table` by its first `ids` columns, which are FID and IID or IID alone, and
// marks what PLINK takes for missing.
void NamePeople(int ids, Table& table);

// Lets a missing call in a .raw stand for its variant's mean, as one in a .bed does: its column
// then counts as finite. It does nothing to any other table.
void FillMissingCalls(Table& table, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_FORMATS_PLINK_TEXT_H_
