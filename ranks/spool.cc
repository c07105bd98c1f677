#include "ranks/spool.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "google/protobuf/io/zero_copy_stream_impl.h"
#include "google/protobuf/util/delimited_message_util.h"
#include "model/common/status_macros.h"

namespace grouppath::ranks {
namespace {

enum SpoolFile { kDoubles, kCompact, kStarts, kIndices, kRest };
constexpr std::array kSpoolNames = {"x-doubles", "x-compact", "x-starts", "x-indices", "rest"};

// It reads exactly what is asked for, since a buffer would bring in other ranks' rows.
class ArrayFile {
 public:
  ArrayFile(const Folder& folder, SpoolFile file)
      : path_(folder.File(kSpoolNames[file])),
        descriptor_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {}
  ArrayFile(const ArrayFile&) = delete;
  ArrayFile& operator=(const ArrayFile&) = delete;
  ~ArrayFile() { close(descriptor_); }

  // Fills `out` with the numbers from the one at position `first` on.
  template <typename T>
  absl::Status Read(std::int64_t first, std::span<T> out) const {
    std::int64_t offset = first * static_cast<std::int64_t>(sizeof(T));
    for (std::span<std::byte> left = std::as_writable_bytes(out); !left.empty();) {
      errno = 0;
      const ssize_t got = TEMP_FAILURE_RETRY(pread(descriptor_, left.data(), left.size(), offset));
      if (got <= 0) return FileError("read", path_);
      offset += got;
      left = left.subspan(got);
    }
    return absl::OkStatus();
  }

 private:
  std::string path_;
  int descriptor_;
};

// Gives the builder the arrays of one block of x, a part at a time.
class BlockReader {
 public:
  BlockReader(const Folder& folder, const model::MatrixBytes& x, solver::RowBlock block,
              model::DatasetBuilder& builder)
      : folder_(folder),
        x_(x),
        block_(block),
        builder_(builder),
        by_row_(x.layout != v1::LAYOUT_BY_COLUMN) {}

  absl::Status Read() {
    if (x_.sparse) return by_row_ ? ReadSparseRows() : ReadSparseColumns();
    const int doubles = x_.compact ? x_.double_columns : x_.columns;
    RETURN_IF_ERROR(ReadDense(kDoubles, doubles));
    return x_.in_file ? absl::OkStatus() : ReadDense(kCompact, x_.columns - doubles);
  }

 private:
  [[nodiscard]] SpoolFile Entries() const { return x_.compact ? kCompact : kDoubles; }

  [[nodiscard]] std::int64_t BytesOf(SpoolFile file, std::int64_t count) const {
    if (file == kCompact) return x_.EntryBytes(count);
    return count * (file == kIndices ? 4 : 8);
  }

  static std::string& FieldOf(SpoolFile file, v1::Data& part) {
    v1::Matrix& x = *part.mutable_x();
    if (file == kDoubles) return *x.mutable_packed_values();
    if (file == kCompact) return *x.mutable_compact()->mutable_values();
    return file == kStarts ? *x.mutable_sparsity()->mutable_packed_starts()
                           : *x.mutable_sparsity()->mutable_packed_indices();
  }

  template <typename T>
  absl::Status Give(SpoolFile file, const std::vector<T>& numbers) {
    v1::Data part;
    FieldOf(file, part)
        .assign(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(T));
    return builder_.Add(part);
  }

  // Passes on `runs` runs of `size` bytes, which lie `stride` apart from `offset` on.
  absl::Status Copy(SpoolFile file, std::int64_t offset, std::int64_t size, int runs = 1,
                    std::int64_t stride = 0) {
    const ArrayFile from(folder_, file);
    std::vector<char> bytes;
    for (std::int64_t run = 0; run < runs; ++run) {
      for (std::int64_t done = 0; done < size; done += kPartBytes) {
        bytes.resize(std::min<std::int64_t>(kPartBytes, size - done));
        RETURN_IF_ERROR(from.Read(offset + (run * stride) + done, std::span(bytes)));
        RETURN_IF_ERROR(Give(file, bytes));
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadDense(SpoolFile file, int columns) {
    if (by_row_) {
      const std::int64_t row = BytesOf(file, columns);
      return Copy(file, block_.first * row, block_.count * row);
    }
    return Copy(file, BytesOf(file, block_.first), BytesOf(file, block_.count), columns,
                BytesOf(file, x_.rows));
  }

  absl::Status ReadSparseRows() {
    std::vector<std::int64_t> starts(block_.count + 1);
    RETURN_IF_ERROR(ArrayFile(folder_, kStarts).Read(block_.first, std::span(starts)));
    const std::int64_t first = starts.front();
    for (std::int64_t& start : starts) start -= first;
    for (const SpoolFile file : {Entries(), kIndices})
      RETURN_IF_ERROR(Copy(file, BytesOf(file, first), BytesOf(file, starts.back())));
    return Give(kStarts, starts);
  }

  // A column's entries may be in any order, so all of them pass by, and the block's are kept.
  absl::Status ReadSparseColumns() {
    constexpr std::int64_t kAtOnce = kPartBytes / sizeof(double);
    std::vector<std::int64_t> starts(x_.columns + 1);
    RETURN_IF_ERROR(ArrayFile(folder_, kStarts).Read(0, std::span(starts)));
    const ArrayFile row_file(folder_, kIndices);
    const ArrayFile entry_file(folder_, Entries());
    const std::int64_t size = BytesOf(Entries(), 1);
    std::vector<std::int64_t> own_starts(starts.size());
    int column = 0;
    for (std::int64_t first = 0; first < starts.back(); first += kAtOnce) {
      std::vector<std::int32_t> rows(std::min(kAtOnce, starts.back() - first));
      std::vector<char> entries(rows.size() * size);
      RETURN_IF_ERROR(row_file.Read(first, std::span(rows)));
      RETURN_IF_ERROR(entry_file.Read(first * size, std::span(entries)));
      std::int64_t kept = 0;
      for (std::int64_t k = 0; k < std::ssize(rows); ++k) {
        while (first + k >= starts[column + 1]) ++column;
        if (rows[k] < block_.first || rows[k] >= block_.end()) continue;
        ++own_starts[column + 1];
        std::memmove(&entries[kept * size], &entries[k * size], size);
        rows[kept++] = rows[k] - block_.first;
      }
      rows.resize(kept);
      entries.resize(kept * size);
      RETURN_IF_ERROR(Give(kIndices, rows));
      RETURN_IF_ERROR(Give(Entries(), entries));
    }
    std::partial_sum(own_starts.begin(), own_starts.end(), own_starts.begin());
    return Give(kStarts, own_starts);
  }

  const Folder& folder_;
  const model::MatrixBytes& x_;
  solver::RowBlock block_;
  model::DatasetBuilder& builder_;
  bool by_row_;
};

// The first part of a block: its shape and, if it is read in place, its rows of the file.
v1::Data ShapeOfBlock(const v1::Matrix& whole, solver::RowBlock block) {
  v1::Data part;
  v1::Matrix& x = *part.mutable_x() = whole;
  x.set_rows(block.count);
  if (!whole.compact().has_file()) return part;
  const v1::MatrixFile& all = whole.compact().file();
  v1::MatrixFile& own = *x.mutable_compact()->mutable_file();
  own.set_rows(all.rows() == 0 ? whole.rows() : all.rows());
  own.clear_chosen_rows();
  for (int row = block.first; row < block.end(); ++row)
    own.add_chosen_rows(all.chosen_rows().empty() ? row : all.chosen_rows(row));
  return part;
}

}  // namespace

SpoolWriter::SpoolWriter(const Folder& folder) : folder_(folder) {
  static_assert(std::tuple_size_v<decltype(files_)> == kSpoolNames.size());
  for (std::size_t k = 0; k < files_.size(); ++k)
    files_[k].open(folder.File(kSpoolNames[k]), std::ios::binary);
}

absl::Status SpoolWriter::Check() const {
  const bool good = std::ranges::all_of(files_, [](const std::ofstream& f) { return f.good(); });
  return good ? absl::OkStatus() : FileError("write in", folder_.Path());
}

absl::Status SpoolWriter::Add(v1::Data& part) {
  v1::Matrix& x = *part.mutable_x();
  ASSIGN_OR_RETURN(const model::MatrixBytes bytes, model::MatrixBytes::Of(x, "x"));
  files_[kDoubles] << bytes.values;
  files_[kCompact] << bytes.compact_values;
  files_[kStarts] << bytes.starts;
  files_[kIndices] << bytes.indices;
  x.clear_values();
  x.clear_packed_values();
  if (x.has_sparsity()) x.mutable_sparsity()->Clear();
  if (x.has_compact()) x.mutable_compact()->clear_values();
  x_.MergeFrom(x);
  part.clear_x();
  if (part.ByteSizeLong() > 0)
    google::protobuf::util::SerializeDelimitedToOstream(part, &files_[kRest]);
  return Check();
}

absl::StatusOr<v1::Matrix> SpoolWriter::Finish() {
  for (std::ofstream& file : files_) file.close();
  RETURN_IF_ERROR(Check());
  return std::move(x_);
}

absl::Status ReadSpool(const Folder& folder, const v1::Matrix& x, solver::RowBlock block,
                       model::DatasetBuilder& builder) {
  RETURN_IF_ERROR(builder.Add(ShapeOfBlock(x, block)));
  ASSIGN_OR_RETURN(const model::MatrixBytes shape, model::MatrixBytes::Of(x, "x"));
  RETURN_IF_ERROR(BlockReader(folder, shape, block, builder).Read());

  errno = 0;
  std::ifstream file(folder.File(kSpoolNames[kRest]), std::ios::binary);
  google::protobuf::io::IstreamInputStream rest(&file);
  bool ended = false;
  for (v1::Data part;
       google::protobuf::util::ParseDelimitedFromZeroCopyStream(&part, &rest, &ended);
       part.Clear()) {
    RETURN_IF_ERROR(builder.Add(part));
  }
  return ended && file.eof() ? absl::OkStatus()
                             : FileError("read", folder.File(kSpoolNames[kRest]));
}

void RemoveSpool(const Folder& folder) {
  for (const char* name : kSpoolNames) folder.Remove(name);
}

}  // namespace grouppath::ranks
