#ifndef TABLES_BASE_TABLE_H_
#define TABLES_BASE_TABLE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "tables/base/binary_cells.h"
#include "tables/base/grid.h"
#include "tables/base/sparse_rows.h"

namespace grouppath::tables {

// What the caller knows of a file before it is read, which settles some doubts.
struct Expectations {
  // Columns that it will look for, folded. These are never taken for row names.
  std::unordered_set<std::string> names;
  // The number of rows in the file that goes with this one.
  std::optional<int> rows;
  // The number of columns that a model needs.
  std::optional<int> columns;
  // Whether it is one of two files that share the same options.
  bool paired = false;
  // Whether it is typed by hand, so that rows may stop short of the header on its first line.
  bool short_rows = false;
};

// What a column of genotypes counts the copies of, and the variant's other allele.
struct Alleles {
  std::string counted;
  std::string other;
};

// A file of any format, with a row for each observation.
struct Table {
  // NaN for a cell that is missing or text. Not for a sparse table.
  double Number(int row, int column) const {
    if (binary) return by_column ? binary->At(column, row) : binary->At(row, column);
    return numbers[by_column ? size_t{1} * column * rows + row
                             : size_t{1} * row * columns + column];
  }
  // A cell as it is written. Not for a sparse table.
  std::string Text(int row, int column) const;
  std::string Name(int column) const;
  // For messages: `wine.csv, line 14, column "ash"`.
  std::string Place(int row, int column) const;
  // Adds a cell to `numbers` and `grid`, in a table of one column.
  void AppendCell(std::string_view text, int64_t line);
  // Sets `finite` from `numbers` or `binary`.
  void FindFiniteColumns();

  std::string file;
  int rows = 0;
  int columns = 0;
  // Empty if the file names no columns. They are then called `prefix` and a number.
  std::vector<std::string> names;
  std::string prefix = "V";
  // Empty if the file names no rows.
  std::vector<std::string> row_names;
  std::string row_names_heading;

  // A table has one of `numbers`, `binary` and `sparse`.
  std::vector<double> numbers;
  std::optional<BinaryCells> binary;
  bool by_column = false;
  // For each dense column, whether it holds finite numbers alone. A .bed's missing calls count as
  // such, since they are filled in, though Number gives NaN for them.
  std::vector<bool> finite;
  std::optional<SparseRows> sparse;

  // The cells of a text file, and where the table's rows and columns are among them.
  std::optional<Grid> grid;
  int first_grid_row = 0;
  std::vector<int> grid_columns;

  // An svmlight file's labels, the index of its first column, and whether that is only assumed.
  std::unique_ptr<Table> labels;
  int first_index = 1;
  bool first_index_assumed = false;

  // A .bed's alleles for each column, and its FID and IID for each row.
  std::vector<Alleles> alleles;
  std::vector<std::string> family_ids;
  std::vector<std::string> person_ids;

  // How the file was read, as phrases.
  std::vector<std::string> account;
};

// Finds columns by name: exactly if possible, else whatever the letter case and spacing. If there
// are no `names`, then 3, V3, x3 and y3 all find the third column.
class ColumnIndex {
 public:
  // `names` must outlive the index.
  ColumnIndex(const std::vector<std::string>& names, int columns);

  // Refuses a name that fits several columns equally well.
  std::optional<int> Find(std::string_view name);

 private:
  const std::vector<std::string>& names_;
  int columns_;
  std::unordered_map<std::string_view, int> exact_;
  // Built when first needed.
  std::unordered_multimap<std::string, int> folded_;
};

}  // namespace grouppath::tables

#endif  // TABLES_BASE_TABLE_H_
