#include "tables/data/binary_block.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <functional>

#include "tables/base/refusal.h"
#include "tables/base/value_types.h"

namespace grouppath::tables {
namespace {

// The size of a part of an upload.
constexpr size_t kPieceBytes = size_t{1} << 20;
// A long line is converted this many cells at a time.
constexpr size_t kCellsAtOnce = 1024;

// Whether each position is the one after the last.
bool IsRun(std::span<const int> positions) {
  return positions.front() >= 0 && std::ranges::adjacent_find(positions, [](int a, int b) {
                                     return b != a + 1;
                                   }) == positions.end();
}

// Exchanges the codes 00 and 11 in a byte: those whose two bits are equal.
char SwapAlleles(char four) {
  const unsigned bits = static_cast<unsigned char>(four);
  const unsigned equal = ~(bits ^ (bits >> 1)) & 0x55;
  return static_cast<char>(bits ^ (3 * equal));
}

template <size_t kBytes>
void GatherCells(const char* line, std::span<const int> positions, char* out) {
  for (const int position : positions) {
    if (position >= 0) std::memcpy(out, line + (position * kBytes), kBytes);
    out += kBytes;
  }
}

}  // namespace

std::optional<BinaryBlock> BinaryBlock::Of(std::span<const FeatureSource> sources) {
  BinaryBlock block;
  const Selection* selection = nullptr;
  bool gaps = false;
  for (const FeatureSource& source : sources) {
    if (!source.levels.empty()) break;
    if (const std::optional<Column>& column = source.column) {
      if (selection == nullptr && column->selection->table.binary) selection = column->selection;
      if (column->selection != selection) break;
      // The service refuses an infinity among the gaps, in a pass that follows the file's order.
      if (!column->AllFinite() && !source.keeps_gaps) column->RequireNumbers();
      gaps = gaps || (!column->AllFinite() && source.keeps_gaps);
    }
    block.columns_.push_back(source.column ? source.column->index : kAbsent);
    block.swapped_.push_back(source.column && source.swapped);
  }
  if (selection == nullptr) return std::nullopt;
  const Table& table = selection->table;
  if (!table.binary->genotypes() && std::ranges::count(block.swapped_, true) > 0) {
    return std::nullopt;
  }
  block.cells_ = *table.binary;
  // A byte has no NaN.
  if (gaps && block.type() != v1::VALUE_TYPE_DOUBLE) block.cells_.narrowest = v1::VALUE_TYPE_FLOAT;
  block.file_ = table.file;
  block.by_column_ = table.by_column;
  block.file_rows_ = table.rows;
  block.file_columns_ = table.columns;
  block.rows_ = selection->rows;
  block.all_rows_ = std::ssize(block.rows_) == table.rows && IsRun(block.rows_);
  return block;
}

size_t BinaryBlock::Bytes() const {
  return columns_.size() *
         (cells_.genotypes() ? (rows_.size() + 3) / 4 : rows_.size() * BytesPerValue(type()));
}

void BinaryBlock::AppendGenotypes(const char* line, bool swapped, std::string& piece) const {
  const size_t start = piece.size();
  const size_t size = (rows_.size() + 3) / 4;
  if (line == nullptr) {
    static_assert(kNoCopy == 3);
    piece.append(size, '\xff');
  } else if (all_rows_) {
    piece.append(line, size);
  } else {
    piece.resize(start + size);
    char* const out = &piece[start];
    for (size_t i = 0; i < rows_.size(); i += 4) {
      int four = 0;
      for (size_t k = i; k < std::min(i + 4, rows_.size()); ++k) {
        four |= GenotypeCode(line, rows_[k]) << (2 * (k - i));
      }
      out[i / 4] = static_cast<char>(four);
    }
  }
  for (size_t at = start; swapped && at < piece.size(); ++at) piece[at] = SwapAlleles(piece[at]);
}

void BinaryBlock::AppendCells(FileContent::Pass& pass, int line, std::span<const int> positions,
                              bool run, std::string& piece) const {
  const size_t size = cells_.cell_bytes;
  const size_t start = piece.size();
  piece.resize(start + (positions.size() * BytesPerValue(type())));
  if (line == kAbsent) return;
  char* const out = &piece[start];
  const bool same = type() == cells_.type;
  std::array<double, kCellsAtOnce> values;
  if (run) {
    const char* const cells =
        pass.Read(cells_.LineOffset(line) + (positions.front() * size), positions.size() * size);
    if (same) {
      std::memcpy(out, cells, positions.size() * size);
      return;
    }
    cells_.load(cells, positions.size(), values.data());
  } else {
    const auto [lowest, highest] = std::ranges::minmax(positions);
    if (highest == kAbsent) return;
    const size_t first = std::max(lowest, 0) * size;
    const char* const cells =
        pass.Read(cells_.LineOffset(line) + first, ((highest + size_t{1}) * size) - first) - first;
    if (same) {
      (size == 1   ? GatherCells<1>
       : size == 4 ? GatherCells<4>
                   : GatherCells<8>)(cells, positions, out);
      return;
    }
    for (size_t k = 0; k < positions.size(); ++k) {
      values[k] = 0;
      if (positions[k] != kAbsent) cells_.load(cells + (positions[k] * size), 1, &values[k]);
    }
  }
  StoreValues(std::span(values).first(positions.size()), type(), out);
}

void BinaryBlock::ForPieces(absl::FunctionRef<bool(std::string&)> take) const {
  const std::vector<int>& lines = by_column_ ? columns_ : rows_;
  const std::span<const int> positions = by_column_ ? rows_ : columns_;
  const bool run = IsRun(positions);
  FileContent::Pass pass(*cells_.content);
  std::string piece;
  // A line of genotypes stays in one piece, and the service takes up to 64 MiB: 2.7e8 rows.
  const auto hand_over = [&](size_t least) {
    if (piece.size() < least) return true;
    pass.Finish();
    const bool more = take(piece);
    piece.clear();
    piece.reserve(std::min(Bytes(), kPieceBytes + (kCellsAtOnce * sizeof(double))));
    pass.Finish();
    return more;
  };
  for (size_t k = 0; k < lines.size(); ++k) {
    if (cells_.genotypes()) {
      AppendGenotypes(
          lines[k] == kAbsent ? nullptr : pass.Read(cells_.LineOffset(lines[k]), cells_.line_bytes),
          swapped_[k], piece);
      if (!hand_over(kPieceBytes)) return;
      continue;
    }
    for (size_t first = 0; first < positions.size(); first += kCellsAtOnce) {
      AppendCells(pass, lines[k],
                  positions.subspan(first, std::min(kCellsAtOnce, positions.size() - first)), run,
                  piece);
      if (!hand_over(kPieceBytes)) return;
    }
  }
  hand_over(1);
}

v1::CompactValues BinaryBlock::InPlace() const {
  const auto require = [&](bool holds, const char* why) {
    if (!holds) Refuse(file_, " cannot be read in place, since ", why);
  };
  const FileContent& content = *cells_.content;
  require(!content.path().empty(), "it is compressed, or is not a plain .npy or .bed file");
  require(cells_.type != v1::VALUE_TYPE_UNSPECIFIED,
          "its type is none of float64, float32, int8, uint8 and bool, little-endian; save it as "
          "one of those");
  require(columns() == file_columns_ && IsRun(columns_) && std::ranges::count(swapped_, true) == 0,
          "not all of its columns are features, as they are; keep any others in a second file");
  require(std::ranges::adjacent_find(rows_, std::greater_equal()) == rows_.end(),
          "its rows are wanted in another order than its own");

  v1::CompactValues values;
  values.set_type(cells_.type);
  v1::MatrixFile& file = *values.mutable_file();
  file.set_path(content.path());
  file.set_offset(static_cast<int64_t>(cells_.offset));
  file.set_modify_nanos(content.modify_nanos());
  if (!all_rows_) {
    file.set_rows(file_rows_);
    file.mutable_chosen_rows()->Assign(rows_.begin(), rows_.end());
  }
  return values;
}

}  // namespace grouppath::tables
