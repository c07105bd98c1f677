#ifndef TABLES_FORMATS_FORMATS_H_
#define TABLES_FORMATS_FORMATS_H_

#include <array>
#include <string_view>

#include "tables/base/file_bytes.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// Reads a file of any format, and adds its account to `notes`.
Table ReadTable(File file, const ReadOptions& options, const Expectations& expected,
                ReadNotes& notes);

struct Format {
  // Its value of ReadOptions::format.
  std::string_view name;
  // The first bytes of a binary format, which decide whatever the options say. Empty for a format
  // of text, whose functions get what DecodeText has been through.
  std::string_view magic;
  // Whether text is in this format. Null for one that is not detected that way.
  bool (*detect)(std::string_view text) = nullptr;
  // It may move from `file`.
  Table (*read)(File& file, const ReadOptions&, const Expectations&, ReadNotes&) = nullptr;
};

// To add a format, define its Format in a new file in this folder, and name it in both lists here.
// The first that detects a text reads it. Text that none detects is delimited.
extern const Format kBed, kDelimited, kMatrixMarket, kNpy, kSvmlight, kSvmlight0, kSvmlight1;
inline constexpr std::array kFormats = {&kDelimited, &kBed,       &kMatrixMarket, &kNpy,
                                        &kSvmlight,  &kSvmlight0, &kSvmlight1};

}  // namespace grouppath::tables

#endif  // TABLES_FORMATS_FORMATS_H_
