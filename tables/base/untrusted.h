// What a reading does differently for files that a stranger has sent.

#ifndef TABLES_BASE_UNTRUSTED_H_
#define TABLES_BASE_UNTRUSTED_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "tables/base/file_bytes.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// The most that a reading holds for a row, beside its cells: a name, a label, a level, and the
// label again in the result, of 32 bytes each.
inline constexpr int64_t kBytesPerRow = 128;
// The same for a column, whose name is in the table, in two indexes and in the result.
inline constexpr int64_t kBytesPerColumn = 512;

// ReadFile, or the content of an untrusted file, for which nothing is opened.
File OpenFile(const std::string& path, const ReadOptions& options);

// Call this before taking `bytes` more of memory. It refuses if untrusted files may not have them.
void MakeRoom(const ReadOptions& options, int64_t bytes);
// The same before DecodeText.
void MakeRoomToDecode(const ReadOptions& options, std::string_view bytes);
// The same before a decoded text of any format is read. It covers the cells, as text and packed.
// It also refuses a user's own file, if that cannot fit in the memory at all.
void MakeRoomForText(const ReadOptions& options, const File& file);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_UNTRUSTED_H_
