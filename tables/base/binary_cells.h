#ifndef TABLES_BASE_BINARY_CELLS_H_
#define TABLES_BASE_BINARY_CELLS_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "grouppath/v1/data.pb.h"
#include "tables/base/file_content.h"

namespace grouppath::tables {

// The cells of a binary matrix, left as its file has them. A line is a row or a column, whichever
// the file stores in one piece.
struct BinaryCells {
  // Turns `count` cells that follow one another into doubles.
  using Loader = void (*)(const char* cells, size_t count, double* out);

  bool genotypes() const { return type == v1::VALUE_TYPE_GENOTYPE; }
  size_t LineOffset(size_t line) const { return offset + (line * line_bytes); }
  // NaN for a missing call.
  double At(size_t line, size_t position) const;

  // Sets `narrowest`. Returns whether each of the `lines`, or else each of the `length` positions
  // in them, holds finite numbers alone. A missing call counts as one, since it is filled in.
  std::vector<bool> Survey(size_t lines, size_t length, bool of_lines);

  std::shared_ptr<const FileContent> content;
  // Where the first line starts, and how far apart the lines are.
  size_t offset = 0;
  size_t line_bytes = 0;
  // Unspecified if the API has no type like the file's.
  v1::ValueType type = v1::VALUE_TYPE_UNSPECIFIED;
  // The type in which the cells travel.
  v1::ValueType narrowest = v1::VALUE_TYPE_DOUBLE;
  // These two are not for genotypes.
  size_t cell_bytes = 0;
  Loader load = nullptr;
};

// The two bits of genotype number `position`.
inline int GenotypeCode(const char* line, size_t position) {
  return (static_cast<unsigned char>(line[position / 4]) >> (2 * (position % 4))) & 3;
}

}  // namespace grouppath::tables

#endif  // TABLES_BASE_BINARY_CELLS_H_
