// What 10x Genomics' Cell Ranger writes: matrix.mtx, genes by cells, beside barcodes.tsv and
// features.tsv (genes.tsv before version 3). Each may be gzipped. GEO gives all three one prefix.

#ifndef TABLES_FORMATS_TENX_H_
#define TABLES_FORMATS_TENX_H_

#include <string>
#include <vector>

#include "tables/base/file_bytes.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// If `path` is a folder with one such matrix, the path of that. Otherwise `path`.
std::string MatrixInTenxFolder(const std::string& path);

// If the two files of names lie beside `matrix`, turns `table` to cells by genes, and names both.
void NameFromTenxFiles(const File& matrix, const ReadOptions& options, const Expectations& expected,
                       Table& table, ReadNotes& notes);

// Names the columns by the genes' symbols, or by their ids if a model does. `ids` may be empty.
void NameGenes(const std::vector<std::string>& symbols, const std::vector<std::string>& ids,
               const Expectations& expected, Table& table, ReadNotes& notes);

}  // namespace grouppath::tables

#endif  // TABLES_FORMATS_TENX_H_
