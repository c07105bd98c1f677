#ifndef TABLES_BASE_TABLE_H_
#define TABLES_BASE_TABLE_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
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
  // Whether it goes beside the features' file, so that what it says of the samples is wanted.
  bool second = false;
  // Whether responses are wanted, as they are not for a prediction.
  bool responses = false;
  // The IdKey of each value that may identify a row in the other file, and that file's rows.
  std::unordered_set<std::string> ids;
  int id_rows = 0;
  // The PersonKey of each row, if the other file is one of PLINK's.
  std::unordered_set<std::string> people;
  // Whether that model knows its columns by position, and needs numbers in the first.
  bool numbers_first = false;
  // From the fit of the model that it is for: see FileReading. The headings are IdKeys.
  std::unordered_set<std::string> annotation;
  std::string decimal;
  std::string sheet;
};

// What a format says that a column holds.
enum class Declared : uint8_t {
  kNothing,
  // Categories, even if they are written as numbers or as NA.
  kCategories,
  // The categories 0 and 1, which need no more than one feature.
  kFlag,
};

// What a column of genotypes counts the copies of, and the variant's other allele.
struct Alleles {
  std::string counted;
  std::string other;
};

// A file of any format, with a row for each observation.
struct Table {
  // Whether its columns can be taken one at a time, which the next three functions need. A sparse
  // matrix without names may declare millions, and is only ever used whole.
  bool HasColumns() const { return !sparse || !names.empty(); }
  // NaN for a cell that is missing or text.
  double Number(int row, int column) const {
    if (binary) return by_column ? binary->At(column, row) : binary->At(row, column);
    if (sparse) return SparseNumber(row, column);
    return numbers[by_column ? size_t{1} * column * rows + row
                             : size_t{1} * row * columns + column];
  }
  // A cell as it is written.
  std::string Text(int row, int column) const;
  bool IsMissing(int row, int column) const;
  Declared Declaration(int column) const {
    return declared.empty() ? Declared::kNothing : declared[column];
  }
  std::string Name(int column) const;
  // For messages: `wine.csv, line 14, column "ash"`.
  std::string Place(int row, int column) const;
  // Adds a cell to `numbers` and `grid`, in a table of one column.
  void AppendCell(std::string_view text, int64_t line);
  // For a matrix that has no names yet.
  void Transpose();
  // Sets `finite`.
  void FindFiniteColumns();
  // From now on a cell spelled like this is missing: in `column`, if it is a number and one is
  // given.
  void MarkMissing(const std::string& spelling, std::optional<int> column = std::nullopt);
  double SparseNumber(int row, int column) const;

  std::string file;
  int rows = 0;
  int columns = 0;
  // Empty if the file names no columns. They are then called `prefix` and a number.
  std::vector<std::string> names;
  std::string prefix = "V";
  // Empty if the file names no rows.
  std::vector<std::string> row_names;
  std::string row_names_heading;
  // Whether the user or the format says that these name the rows, so that it is no guess.
  bool row_names_certain = false;
  // Whether some names say only where a feature stands, as the repeats of a gene do.
  bool positional_names = false;
  // More names for columns, folded.
  std::map<std::string, int> aliases;
  // Columns about the samples, such as ids or a pedigree, which are used only if they are named.
  std::set<int> aside;
  // The same for a format that keeps them apart from its matrix. It has the same rows.
  std::unique_ptr<Table> samples;
  // Whether it is such a table of samples, and another file's ids may be in any of its columns.
  bool may_hold_ids = false;
  // Empty if the format gives its columns no types.
  std::vector<Declared> declared;
  // Whether the format has put the observations in rows, so that it is not to be transposed.
  bool oriented = false;
  // With features in rows, the headings that were found to describe them, besides their names.
  std::vector<std::string> annotation;
  // The sheet of a workbook, if the user chose it.
  std::string sheet;
  // What MarkMissing was given.
  std::vector<std::string> missing;

  // A table has one of `numbers`, `binary` and `sparse`.
  std::vector<double> numbers;
  std::optional<BinaryCells> binary;
  bool by_column = false;
  // For each dense column, whether it holds finite numbers alone. A .bed's missing calls count as
  // such, since they are filled in, though Number gives NaN for them.
  std::vector<bool> finite;
  std::optional<SparseRows> sparse;
  // For the columns of `sparse` that hold text, what the values 0, 1, 2 and so on stand for.
  std::map<int, std::vector<std::string>> levels;

  // The cells of a text file, and where the table's rows and columns are among them.
  std::optional<Grid> grid;
  int first_grid_row = 0;
  std::vector<int> grid_columns;

  // An svmlight file's labels, the index of its first column, and whether that is only assumed.
  std::unique_ptr<Table> labels;
  int first_index = 1;
  bool first_index_assumed = false;

  // For genotypes, the alleles of each column: empty where they are not known, or it has none. In
  // PLINK's files, the FID and IID of each row.
  std::vector<Alleles> alleles;
  std::vector<std::string> family_ids;
  std::vector<std::string> person_ids;

  // How the file was read, as phrases.
  std::vector<std::string> account;
};

}  // namespace grouppath::tables

#endif  // TABLES_BASE_TABLE_H_
