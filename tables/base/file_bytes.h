#ifndef TABLES_BASE_FILE_BYTES_H_
#define TABLES_BASE_FILE_BYTES_H_

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "tables/base/file_content.h"

namespace grouppath::tables {

// The first bytes of the binary matrices, which may be larger than memory.
inline constexpr std::string_view kNpyMagic = "\x93NUMPY";
inline constexpr std::string_view kBedMagic = "\x6c\x1b";
// Those of a file that its library reads from the disk.
inline constexpr std::string_view kHdf5Magic = "\x89HDF";

struct File {
  // What messages call it.
  std::string name;
  // Its content, uncompressed. If it is `mapped`, or a plain HDF5 file, only the first few bytes.
  std::string bytes;
  bool gzipped = false;
  // Empty if it has none, as for standard input.
  std::string path;
  std::shared_ptr<const FileContent> mapped;
};

// Reads a whole file, or standard input for "-". A binary matrix in a plain file is only mapped.
File ReadFile(const std::string& path);

// All of a file, mapped or not. It may move from `file.bytes`.
std::shared_ptr<const FileContent> TakeContent(File& file);

// Refuses a workbook, archive or other format that is not read, and says what to do instead.
void RefuseForeignFormat(const File& file);

// The most bytes that a file, or a matrix made from it, may take: a third of the memory.
size_t LargestSize();

}  // namespace grouppath::tables

#endif  // TABLES_BASE_FILE_BYTES_H_
