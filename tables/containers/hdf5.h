// Reads arrays from an HDF5 file. Links to other files are not followed, and no plugin is loaded.
//
// A damaged file can crash the library, or keep it in a loop. So it runs in a child process, whose
// end is then a refusal. That is no sandbox: only a user's own files may come here.

#ifndef TABLES_CONTAINERS_HDF5_H_
#define TABLES_CONTAINERS_HDF5_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tables/base/binary_cells.h"
#include "tables/base/file_bytes.h"
#include "tables/base/sparse_rows.h"

namespace grouppath::tables {

// A group, an array, an attribute, or one field of an array of records. Every function refuses if
// the file is damaged or the node is of the wrong kind.
class Hdf5Node {
 public:
  // The root group. It may release the bytes of `file`.
  static Hdf5Node Open(File& file);

  // A group's member, or a field of an array of records.
  std::optional<Hdf5Node> Find(const std::string& name) const;
  // The same, for one that must be there.
  Hdf5Node Get(const std::string& name) const;
  // The names that Find finds.
  std::vector<std::string> Members() const;
  std::optional<Hdf5Node> Attribute(const std::string& name) const;

  bool IsGroup() const;
  enum class Holds { kNumbers, kBooleans, kText, kRecords, kOther };
  Holds Content() const;
  // Empty for a scalar.
  std::vector<int64_t> Shape() const;

  // All its values, in C order. Booleans are 0 and 1.
  std::vector<double> Numbers() const;
  std::vector<int64_t> Integers() const;
  std::vector<int32_t> SmallIntegers() const;
  std::vector<std::string> Texts() const;
  // The same as the entries of a sparse matrix.
  SparseValues Values() const;
  // The same as the cells of a matrix by row, no wider than its type needs.
  BinaryCells Cells() const;

  // For messages: `cells.h5ad, /obs/batch`.
  std::string Place() const;

 private:
  enum class Question : uint8_t;
  class Reader;

  Hdf5Node(std::shared_ptr<Reader> reader, int64_t number)
      : reader_(std::move(reader)), number_(number) {}

  std::optional<Hdf5Node> Related(Question question, const std::string& name) const;

  std::shared_ptr<Reader> reader_;
  // Its place in the child's list.
  int64_t number_;
};

}  // namespace grouppath::tables

#endif  // TABLES_CONTAINERS_HDF5_H_
