#include "tables/base/untrusted.h"

#include <algorithm>
#include <array>
#include <utility>

#include "tables/base/refusal.h"
#include "tables/memory.h"

namespace grouppath::tables {
namespace {

// Whether each byte may end a cell. The delimiter is not known yet, so every candidate counts. An
// entry of svmlight has two.
std::array<bool, 256> EndsOfCells(const ReadOptions& options, std::string_view text) {
  std::array<bool, 256> ends_cell{};
  for (const unsigned char mark : std::string_view(",;|\t :")) ends_cell[mark] = true;
  if (options.delimiter.size() == 1) ends_cell[options.delimiter[0] & 0xff] = true;
  if (const size_t excel = text.find("sep="); excel != text.npos && excel + 4 < text.size())
    ends_cell[text[excel + 4] & 0xff] = true;
  return ends_cell;
}

// It counts about the least that any format takes, since a file that would fit must not be refused.
void RefuseIfBeyondMemory(const ReadOptions& options, const File& file) {
  // A cell's end and its number. A line has its last cell, and a record.
  constexpr size_t kLeastPerCell = 12;
  constexpr size_t kLeastPerLine = kLeastPerCell + 40;
  const std::string_view text = file.bytes;
  if (text.size() * (1 + kLeastPerLine) <= Memory()) return;
  const std::array<bool, 256> ends_cell = EndsOfCells(options, text);
  size_t cells = 0;
  size_t lines = 0;
  unsigned char last = '\n';
  for (const unsigned char byte : text) {
    // Neither padding nor an empty line takes any room.
    const bool padding = byte == ' ' && (ends_cell[last] || last == '\n');
    cells += ends_cell[byte] && !padding ? 1 : 0;
    lines += byte == '\n' && last != '\n' ? 1 : 0;
    last = byte;
  }
  const size_t least = text.size() + (kLeastPerCell * cells) + (kLeastPerLine * lines);
  if (least <= Memory()) return;
  Refuse(file.name, " has ", lines, " lines with about ", lines + cells,
         " cells, which would take over ", least >> 20, " MiB, but this machine has ",
         Memory() >> 20, " MiB of memory; a matrix takes far less as a .npy file");
}

}  // namespace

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

void MakeRoomForText(const ReadOptions& options, const File& file) {
  if (options.untrusted == nullptr) return RefuseIfBeyondMemory(options, file);
  // Its end in a list that has just doubled, its number, and that number packed.
  constexpr int64_t kBytesPerCell = 24;
  // Its last cell, and a record of 40 bytes in a list that has just doubled.
  constexpr int64_t kBytesPerLine = kBytesPerCell + 80;
  const std::string_view text = file.bytes;
  const std::array<bool, 256> ends_cell = EndsOfCells(options, text);
  const int64_t cells =
      std::ranges::count_if(text, [&](unsigned char byte) { return ends_cell[byte]; });
  const int64_t lines = 1 + std::ranges::count(text, '\n');
  // Names and labels are copies of the text.
  MakeRoom(options, std::ssize(text) + (kBytesPerCell * cells) + (kBytesPerLine * lines));
}

}  // namespace grouppath::tables
