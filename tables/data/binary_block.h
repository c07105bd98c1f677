#ifndef TABLES_DATA_BINARY_BLOCK_H_
#define TABLES_DATA_BINARY_BLOCK_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "grouppath/v1/data.pb.h"
#include "tables/data/packing.h"

namespace grouppath::tables {

// The leading features that are columns of one binary matrix, in its selected rows. They go from
// the file to the message in the file's layout, and are never wider than they need be. It outlives
// the table.
class BinaryBlock {
 public:
  // None unless `sources` start with such columns.
  static std::optional<BinaryBlock> Of(std::span<const FeatureSource> sources);

  int columns() const { return static_cast<int>(columns_.size()); }
  bool by_column() const { return by_column_; }
  v1::ValueType type() const { return cells_.narrowest; }
  size_t Bytes() const;

  // Gives `take` the values in pieces of about 1 MiB, which it may move from, until it says no.
  void ForPieces(absl::FunctionRef<bool(std::string&)> take) const;

  // Where a server finds the same values. Refuses if it could not.
  v1::CompactValues InPlace() const;

 private:
  // A column of zeros.
  static constexpr int kAbsent = -1;

  void AppendGenotypes(const char* line, bool swapped, std::string& piece) const;
  void AppendCells(FileContent::Pass& pass, int line, std::span<const int> positions, bool run,
                   std::string& piece) const;

  BinaryCells cells_;
  std::string file_;
  bool by_column_ = false;
  int file_rows_ = 0;
  int file_columns_ = 0;
  std::vector<int> rows_;
  bool all_rows_ = false;
  std::vector<int> columns_;
  std::vector<bool> swapped_;
};

}  // namespace grouppath::tables

#endif  // TABLES_DATA_BINARY_BLOCK_H_
