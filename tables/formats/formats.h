#ifndef TABLES_FORMATS_FORMATS_H_
#define TABLES_FORMATS_FORMATS_H_

#include <optional>
#include <string>
#include <string_view>

#include "tables/base/file_bytes.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Reads a file of any format, and adds its account to `notes`.
Table ReadTable(File file, const ReadOptions& options, const Expectations& expected,
                ReadNotes& notes);

// The readers of each format. All but ReadNpy take text that DecodeText has been through.

Table ReadDelimited(File file, ReadOptions options, const Expectations& expected, ReadNotes& notes);

Table ReadMatrixMarket(const File& file);

bool LooksLikeSvmlight(std::string_view text);
// Indices count from `first_index` if it is given, else from 0 if there is a 0, else from 1.
Table ReadSvmlight(const File& file, std::optional<int> first_index);

inline constexpr std::string_view kNpyMagic = "\x93NUMPY";
Table ReadNpy(const File& file);

}  // namespace grouppath::tables

#endif  // TABLES_FORMATS_FORMATS_H_
