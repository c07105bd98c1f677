#ifndef TABLES_FORMATS_FORMATS_H_
#define TABLES_FORMATS_FORMATS_H_

#include <array>
#include <string_view>

#include "tables/base/file_bytes.h"
#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// The file at `path` or, if that is a folder of 10x Genomics, its matrix.
File OpenTable(const std::string& path, const ReadOptions& options);

// Reads a file of any format, and adds its account to `notes`.
Table ReadTable(File file, const ReadOptions& options, const Expectations& expected,
                ReadNotes& notes);

struct Format {
  // Its value of ReadOptions::format.
  std::string_view name;
  // The first bytes of a binary format, which decide whatever the options say. Empty for a format
  // of text, whose functions get what DecodeText has been through.
  std::string_view magic;
  // What a refusal calls a file of a binary format that a server does not read.
  std::string_view kind;
  // Whether text is in this format. Null for one that is not detected that way.
  bool (*detect)(std::string_view text) = nullptr;
  // It may move from `file`.
  Table (*read)(File& file, const ReadOptions&, const Expectations&, ReadNotes&) = nullptr;
};

// To add a format, define its Format in a new file in this folder, and name it in both lists here.
// The first that detects a text reads it. Text that none detects is delimited.
extern const Format kDelimited, kArff, kBed, kCls, kGct, kGeo, kHdf5, kMatrixMarket, kNpy,
    kPlinkText, kSvmlight, kSvmlight0, kSvmlight1, kXlsx;
inline constexpr std::array kFormats = {
    &kDelimited,    &kArff, &kBed,       &kCls,      &kGct,       &kGeo,       &kHdf5,
    &kMatrixMarket, &kNpy,  &kPlinkText, &kSvmlight, &kSvmlight0, &kSvmlight1, &kXlsx};

inline bool IsWorkbook(const File& file) { return file.bytes.starts_with(kXlsx.magic); }

// For a format whose observations can only be in rows. `kind` is such as "an ARFF file".
void RefuseTranspose(const File& file, const ReadOptions& options, std::string_view kind);

}  // namespace grouppath::tables

#endif  // TABLES_FORMATS_FORMATS_H_
