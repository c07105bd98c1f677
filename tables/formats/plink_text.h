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

// For a table that goes beside genotypes, under any headings: −9 is missing there too, unless its
// column has values near it. It also warns of a 0 among the controls, 1, and cases, 2, of a target.
void HeedPlinkCodes(Table& table, const Expectations& expected, ReadNotes& notes);

// Lets a missing call in a .raw stand for its variant's mean, as one in a .bed does: its column
// then counts as finite. It does nothing to any other table.
void FillMissingCalls(Table& table, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_FORMATS_PLINK_TEXT_H_
