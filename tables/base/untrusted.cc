#include "tables/base/untrusted.h"

#include <algorithm>
#include <array>
#include <utility>

#include "tables/base/refusal.h"

namespace grouppath::tables {

File OpenFile(const std::string& path, const ReadOptions& options) {
  if (options.untrusted == nullptr) return ReadFile(path);
  auto file = options.untrusted->content.extract(path);
  if (file.empty()) Refuse("no file named ", Quoted(path), " was sent");
  return {.name = TerminalText(path), .bytes = std::move(file.mapped())};
}

void MakeRoom(const ReadOptions& options, int64_t bytes) {
  if (options.untrusted == nullptr || options.untrusted->make_room(bytes)) return;
  Refuse("the data does not fit in the memory that it may have");
}

void MakeRoomToDecode(const ReadOptions& options, std::string_view bytes) {
  if (options.untrusted == nullptr) return;
  const auto is_ascii = [](unsigned char byte) { return byte > 0 && byte < 0x80; };
  // A byte becomes up to three in UTF-8.
  if (!options.encoding.empty() || !std::ranges::all_of(bytes, is_ascii))
    MakeRoom(options, 3 * std::ssize(bytes));
}

void MakeRoomForText(const ReadOptions& options, std::string_view text) {
  if (options.untrusted == nullptr) return;
  // Its end in a list that has just doubled, its number, and that number packed.
  constexpr int64_t kBytesPerCell = 24;
  // Its last cell, and a record of 40 bytes in a list that has just doubled.
  constexpr int64_t kBytesPerLine = kBytesPerCell + 80;
  // The delimiter is not known yet, so every candidate counts. An entry of svmlight has two.
  std::array<bool, 256> ends_cell{};
  for (const unsigned char mark : std::string_view(",;|\t :")) ends_cell[mark] = true;
  if (options.delimiter.size() == 1) ends_cell[options.delimiter[0] & 0xff] = true;
  if (const size_t excel = text.find("sep="); excel != text.npos && excel + 4 < text.size())
    ends_cell[text[excel + 4] & 0xff] = true;

  const int64_t cells =
      std::ranges::count_if(text, [&](unsigned char byte) { return ends_cell[byte]; });
  const int64_t lines = 1 + std::ranges::count(text, '\n');
  // Names and labels are copies of the text.
  MakeRoom(options, std::ssize(text) + (kBytesPerCell * cells) + (kBytesPerLine * lines));
}

}  // namespace grouppath::tables
