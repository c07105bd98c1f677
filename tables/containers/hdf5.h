// Reads arrays from an HDF5 file. The library trusts its input, so only a user's own files may come
// here. Links to other files are not followed, and no plugin is loaded.

#ifndef TABLES_CONTAINERS_HDF5_H_
#define TABLES_CONTAINERS_HDF5_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tables/base/file_bytes.h"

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

  // For messages: `cells.h5ad, /obs/batch`.
  std::string Place() const;

 private:
  struct Source;
  class Handle;

  Hdf5Node(std::shared_ptr<const Source> source, std::shared_ptr<const Handle> handle,
           std::string path, std::string field = "");

  Handle Type() const;
  // Refuses more values of `size` bytes than the file could hold, or than fit in memory.
  size_t CountValues(size_t size) const;
  void Read(int64_t type, void* values) const;
  template <typename T>
  std::vector<T> ReadAs(int64_t type) const;
  // `result` of a call to the library, unless it is an error.
  int64_t Check(int64_t result) const;

  std::shared_ptr<const Source> source_;
  std::shared_ptr<const Handle> handle_;
  std::string path_;
  std::string field_;
};

}  // namespace grouppath::tables

#endif  // TABLES_CONTAINERS_HDF5_H_
