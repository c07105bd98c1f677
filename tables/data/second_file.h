// Reads a file that goes beside the features: responses, covariates, a sheet of samples.

#ifndef TABLES_DATA_SECOND_FILE_H_
#define TABLES_DATA_SECOND_FILE_H_

#include "tables/base/file_bytes.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// `options` without what can only describe the features' file. If that is no workbook, then a
// choice of sheet is the second file's own.
ReadOptions OptionsForSecondFile(ReadOptions options, bool sheet_is_its_own);

// Adds what may be the ids in `file` to `expected`, before the features are read. A file that
// cannot be read yet adds nothing.
void PeekAtIds(const File& file, const ReadOptions& options, Expectations& expected);

// The options that describe a file's layout are meant for `x`, and for `file` only if it needs
// them. `prefix` is the table's.
Table ReadSecondFile(const File& file, const char* prefix, const Table& x,
                     const ReadOptions& options, Expectations expected, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_SECOND_FILE_H_
