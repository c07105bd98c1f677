// The calls to the HDF5 library. It trusts its input, so only hdf5.cc's child process comes here.

#ifndef TABLES_CONTAINERS_HDF5_LIBRARY_H_
#define TABLES_CONTAINERS_HDF5_LIBRARY_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tables/base/file_bytes.h"
#include "tables/containers/hdf5.h"

namespace grouppath::tables {

// The types in which a matrix is read.
enum class CellType : uint8_t { kInt8, kUint8, kInt32, kFloat, kDouble };

// Each function is that of Hdf5Node.
class Hdf5Object {
 public:
  using Holds = Hdf5Node::Holds;

  static Hdf5Object Open(File& file);

  std::optional<Hdf5Object> Find(const std::string& name) const;
  std::vector<std::string> Members() const;
  std::optional<Hdf5Object> Attribute(const std::string& name) const;
  bool IsGroup() const;
  Holds Content() const;
  std::vector<int64_t> Shape() const;
  std::vector<double> Numbers() const;
  std::vector<int64_t> Integers() const;
  std::vector<int32_t> SmallIntegers() const;
  std::vector<std::string> Texts() const;
  std::string Place() const;
  // The two halves of Cells: the narrowest type that holds the array's own, and its values in that.
  CellType TypeOfCells() const;
  std::string BytesOfCells() const;
  // For Values, if that type is no wider.
  std::vector<float> Floats() const;

 private:
  struct Source;
  class Handle;

  Hdf5Object(std::shared_ptr<const Source> source, std::shared_ptr<const Handle> handle,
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

#endif  // TABLES_CONTAINERS_HDF5_LIBRARY_H_
