// From cells to a Table: what the formats that split a file into a Grid have in common.

#ifndef TABLES_FORMATS_CELLS_H_
#define TABLES_FORMATS_CELLS_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tables/base/grid.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

struct Cells {
  std::string file;
  Grid grid;
  char delimiter = '\t';
  // Whether the format's numbers have a decimal point, whatever the options say.
  bool decimal_point = false;
  // The account's first phrase, such as "commas".
  std::string kind;
  // For each of the grid's columns, or empty.
  std::vector<Declared> declared;
};

// Finds the titles, the header, the row names, and whether the features are in rows.
Table DetectTable(Cells cells, const ReadOptions& given, const Expectations& expected,
                  ReadNotes& notes);

// For a grid whose first record is its header, and whose records are all as wide. `row_names` is
// their column, if the format has one.
Table TableWithHeader(Cells cells, std::optional<int> row_names, const ReadOptions& options,
                      const Expectations& expected, ReadNotes& notes);

// For a grid whose width is set, and whose first record names the samples. Its first `annotation`
// columns describe the features, and `about_samples` records under the header the samples.
Table TableWithFeaturesInRows(Cells cells, int annotation, int about_samples,
                              const ReadOptions& options, const Expectations& expected,
                              ReadNotes& notes);

// A Table::samples, from a grid with a header and with the samples' names in the column `ids`.
std::unique_ptr<Table> SampleTable(Grid grid, const std::string& file,
                                   std::vector<Declared> declared = {}, int ids = 0);

}  // namespace grouppath::tables

#endif  // TABLES_FORMATS_CELLS_H_
