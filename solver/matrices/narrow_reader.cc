#include "solver/matrices/narrow_reader.h"

#include <algorithm>
#include <cstring>
#include <new>
#include <numeric>
#include <utility>

#include "grouppath/compact.h"
#include "solver/kernels/narrow_products.h"
#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// A block stays in the last-level cache between being read and being used.
constexpr std::int64_t kBlockBytes = 4 << 20;
// In a matrix stored by row, a block is this wide, so that each read brings at least a page.
constexpr int kColumnsAcrossRows = 4096;
// Rows are turned into columns this many at a time, which fills a cache line of each column.
constexpr int kStripRows = 64;
// Copying this many bytes takes about as long as asking the system for a read.
constexpr std::int64_t kSmallGap = 4096;
constexpr int kGenotypesInWord = 32;

int BlockColumns(const CompactMatrix& x) {
  return x.layout == Layout::kByRow ? kColumnsAcrossRows : kernels::kNarrowColumnGrain;
}

int BlockRows(const CompactMatrix& x) {
  const std::int64_t grain = BlockColumns(x) * BytesOf(x.type, kernels::kNarrowRowGrain);
  return kernels::kNarrowRowGrain *
         static_cast<int>(std::max<std::int64_t>(kBlockBytes / grain, 1));
}

// Bytes of a stored row that are read in one piece, and where they go in a shortened row.
struct RowPiece {
  std::int64_t from = 0;
  std::int64_t to = 0;
  std::int64_t size = 0;
};

// Covers the entries of `size` bytes at `offsets`, and moves those to the shortened row's.
std::vector<RowPiece> CoverEntries(std::vector<std::int64_t>& offsets, std::int64_t size) {
  std::vector<int> order(offsets.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int j) { return offsets[j]; });
  std::vector<RowPiece> pieces = {{.from = offsets[order.front()]}};
  for (const int j : order) {
    const RowPiece before = pieces.back();
    if (offsets[j] > before.from + before.size + kSmallGap) {
      pieces.push_back({.from = offsets[j], .to = before.to + before.size});
    }
    RowPiece& piece = pieces.back();
    piece.size = offsets[j] + size - piece.from;
    offsets[j] += piece.to - piece.from;
  }
  return pieces;
}

}  // namespace

NarrowReader::NarrowReader(const CompactMatrix& x, std::span<const int> rows, std::stop_token stop)
    : x_(x),
      stop_(std::move(stop)),
      line_bytes_(BytesOf(x.type, x.layout == Layout::kByRow ? x.compact_columns()
                                  : x.chosen_rows.empty()    ? x.rows
                                                             : x.source_rows)),
      stored_rows_(rows.begin(), rows.end()) {
  if (!x.chosen_rows.empty()) {
    for (int& row : stored_rows_) row = x.chosen_rows[row];
  }
  const bool genotypes = x.type == ValueType::kGenotype;
  consecutive_ = stored_rows_.back() - stored_rows_.front() == this->rows() - 1 &&
                 (!genotypes || stored_rows_.front() % 4 == 0);
  direct_ = consecutive_ && x.source == nullptr && x.layout == Layout::kByColumn;
  if (!genotypes || consecutive_) return;
  masks_.resize((stored_rows_.back() / kGenotypesInWord) + 1);
  for (const int row : stored_rows_) {
    masks_[row / kGenotypesInWord] |= std::uint64_t{3} << (2 * (row % kGenotypesInWord));
  }
}

std::int64_t NarrowReader::Room(int count) const { return (BytesOf(x_.type, count) + 7) / 8 * 8; }

double NarrowReader::ScratchBytes(const CompactMatrix& x) {
  const auto block = static_cast<double>(BlockColumns(x) * BytesOf(x.type, BlockRows(x)));
  return std::min(block + kBlockBytes, 2 * StoredBytes(x));
}

void NarrowReader::ForBlocks(absl::FunctionRef<Wanted(int)> wanted, int first, int last, int begin,
                             int end, absl::FunctionRef<void(const Block&)> body) const {
  Guard([&] {
    const int width = BlockColumns(x_);
    const int band = std::min(BlockRows(x_), end - begin);
    std::vector<kernels::NarrowColumn> columns;
    // Of the columns that must be read: their places in the block, their sources and their room.
    std::vector<int> places;
    std::vector<int> sources;
    std::vector<std::byte*> rooms;
    PanelBuffer<std::byte> block;
    Bytes scratch;
    for (int j = first; j < last && !stop_.stop_requested(); j += width) {
      columns.clear();
      places.clear();
      sources.clear();
      for (int k = 0; k < std::min(width, last - j); ++k) {
        auto [source, column] = wanted(j + k);
        if (column.data == nullptr && direct_) {
          column.data = &x_.bytes[(source * line_bytes_) + BytesOf(x_.type, stored_rows_.front())];
        } else if (column.data == nullptr) {
          places.push_back(k);
          sources.push_back(source);
        }
        columns.push_back(column);
      }
      // Lines that lie a power of two apart would compete for the same cache sets.
      block.Reserve(static_cast<int>(sources.size()), static_cast<int>(Room(band)) + 64);
      rooms.resize(sources.size());
      for (int k = 0; k < block.count; ++k) columns[places[k]].data = rooms[k] = block[k];
      for (int i = begin; i < end; i += std::min(band, end - i)) {
        const int until = i + std::min(band, end - i);
        if (!sources.empty() && !Read(sources, i, until, rooms.data(), scratch)) return;
        for (const int k : places) columns[k].first_row = i;
        body({j, columns, i, until});
      }
    }
  });
}

void NarrowReader::Copy(std::span<const int> columns, std::byte* const* out) const {
  Guard([&] {
    const std::size_t width = BlockColumns(x_);
    const int band = BlockRows(x_);
    Bytes scratch;
    std::vector<std::byte*> rooms;
    for (std::size_t j = 0; j < columns.size(); j += width) {
      const std::span<const int> some = columns.subspan(j, std::min(width, columns.size() - j));
      for (int i = 0; i < rows(); i += std::min(band, rows() - i)) {
        rooms.assign(out + j, out + j + some.size());
        for (std::byte*& room : rooms) room += BytesOf(x_.type, i);
        if (!Read(some, i, i + std::min(band, rows() - i), rooms.data(), scratch)) return;
      }
    }
  });
}

void NarrowReader::Guard(absl::FunctionRef<void()> work) const {
  try {
    work();
  } catch (const std::bad_alloc&) {
    Keep(OutOfMemory());
  }
}

void NarrowReader::Check() const {
  if (stop_.stop_requested()) Keep(Cancelled());
  if (x_.source != nullptr) Keep(x_.source->CheckUnchanged());
  const std::scoped_lock lock(mutex_);
  if (!failure_.ok()) throw Interrupted(failure_);
}

bool NarrowReader::Keep(const absl::Status& status) const {
  if (status.ok()) return true;
  const std::scoped_lock lock(mutex_);
  failure_.Update(status);
  return false;
}

bool NarrowReader::Fill(std::int64_t offset, std::int64_t size, std::byte* out) const {
  if (x_.source != nullptr) {
    return Keep(x_.source->Read(offset, {out, static_cast<std::size_t>(size)}));
  }
  std::memcpy(out, &x_.bytes[offset], size);
  return true;
}

const std::byte* NarrowReader::View(std::int64_t offset, std::int64_t size, Bytes& scratch) const {
  if (x_.source == nullptr) return &x_.bytes[offset];
  if (std::ssize(scratch) < size) scratch.resize(size);
  return Fill(offset, size, scratch.data()) ? scratch.data() : nullptr;
}

bool NarrowReader::Read(std::span<const int> columns, int begin, int end, std::byte* const* out,
                        Bytes& scratch) const {
  if (stop_.stop_requested()) return false;
  if (x_.layout == Layout::kByRow) return ReadAcrossRows(columns, begin, end, out, scratch);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (!ReadDownColumn(columns[j], begin, end, out[j], scratch)) return false;
  }
  return true;
}

bool NarrowReader::ReadDownColumn(int column, int begin, int end, std::byte* out,
                                  Bytes& scratch) const {
  const std::span<const int> rows = std::span(stored_rows_).subspan(begin, end - begin);
  const int skip = masks_.empty() ? 0 : rows.front() % kGenotypesInWord;
  const int first = rows.front() - skip;
  const std::int64_t offset = (column * line_bytes_) + BytesOf(x_.type, first);
  const std::int64_t size = BytesOf(x_.type, rows.back() + 1 - first);
  if (consecutive_) return Fill(offset, size, out);
  const std::byte* const from = View(offset, size, scratch);
  if (from == nullptr) return false;
  if (masks_.empty()) {
    kernels::GatherRows(from, rows, static_cast<int>(BytesOf(x_.type, 1)), out);
  } else {
    kernels::GatherGenotypes({from, static_cast<std::size_t>(size)},
                             &masks_[first / kGenotypesInWord], skip, end - begin, out);
  }
  return true;
}

bool NarrowReader::ReadAcrossRows(std::span<const int> columns, int begin, int end,
                                  std::byte* const* out, Bytes& scratch) const {
  const int size = static_cast<int>(BytesOf(x_.type, 1));
  std::vector<std::int64_t> offsets;
  offsets.reserve(columns.size());
  for (const std::int64_t column : columns) offsets.push_back(column * size);
  // Short rows are read whole and many at once, with any that lie between them.
  const std::int64_t spanned = line_bytes_ * (stored_rows_[end - 1] + 1 - stored_rows_[begin]);
  const bool whole = x_.source == nullptr || spanned <= kSmallGap * (end - begin);
  const std::vector<RowPiece> pieces =
      whole ? std::vector<RowPiece>() : CoverEntries(offsets, size);
  const std::int64_t shortened = whole ? 0 : pieces.back().to + pieces.back().size;
  const int strip = static_cast<int>(
      std::clamp<std::int64_t>(kBlockBytes / std::max<std::int64_t>(shortened, 1), 1, kStripRows));
  if (std::ssize(scratch) < strip * shortened) scratch.resize(strip * shortened);

  std::vector<const std::byte*> lines;
  for (int i = begin; i < end; i += std::min(strip, end - i)) {
    const std::span<const int> rows = std::span(stored_rows_).subspan(i, std::min(strip, end - i));
    const std::byte* const all = whole
                                     ? View(rows.front() * line_bytes_,
                                            (rows.back() + 1 - rows.front()) * line_bytes_, scratch)
                                     : scratch.data();
    if (all == nullptr) return false;
    lines.clear();
    for (const int row : rows) {
      const std::int64_t at =
          whole ? (row - rows.front()) * line_bytes_ : std::ssize(lines) * shortened;
      lines.push_back(all + at);
      for (const RowPiece& piece : pieces) {
        if (!Fill((row * line_bytes_) + piece.from, piece.size, &scratch[at + piece.to])) {
          return false;
        }
      }
    }
    kernels::GatherEntries(lines, offsets, size, i - begin, out);
  }
  return true;
}

}  // namespace grouppath::solver
