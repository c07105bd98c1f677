// Reads the compact columns of a CompactMatrix, in some of its rows, at their own width.

#ifndef SOLVER_MATRICES_NARROW_READER_H_
#define SOLVER_MATRICES_NARROW_READER_H_

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <stop_token>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "grouppath/compact.h"
#include "solver/kernels/narrow_columns.h"

namespace grouppath::solver {

// It hides the layout, the rows that are left out, and whether the entries are in memory. What
// comes out is always a run of one column's entries.
//
// Threads may share it. A failure or a stop request leaves their results incomplete, and is kept
// for Check, since nothing may be thrown on those threads.
class NarrowReader {
 public:
  // A column of the matrix. It is read unless `column` has its data already.
  struct Wanted {
    int source = 0;
    kernels::NarrowColumn column;
  };
  // Rows `begin` up to `end` of the wanted columns from number `first` on.
  struct Block {
    int first = 0;
    std::span<const kernels::NarrowColumn> columns;
    int begin = 0;
    int end = 0;

    int last() const { return first + static_cast<int>(columns.size()); }
    // Where row `begin` of the wanted column number `k` lies.
    const std::byte* Entries(int k) const {
      const kernels::NarrowColumn& column = columns[k - first];
      return column.data + BytesOf(column.type, begin - column.first_row);
    }
  };

  // `x` is valid. `rows` are ascending rows of it, at least one, which are numbered from 0 here.
  NarrowReader(const CompactMatrix& x, std::span<const int> rows, std::stop_token stop);

  int rows() const { return static_cast<int>(stored_rows_.size()); }
  // The room that `count` rows of a column need.
  std::int64_t Room(int count) const;
  // Whether columns lie in memory just as they are wanted, so that nothing is ever copied.
  bool IsDirect() const { return direct_; }

  // Calls `body` on blocks that cover the wanted columns `first` up to `last`, in rows `begin` up
  // to `end`. Each column's rows come in order, and so do each row's columns. Blocks keep to the
  // grains of narrow_products.h, if `first` and `begin` do.
  void ForBlocks(absl::FunctionRef<Wanted(int)> wanted, int first, int last, int begin, int end,
                 absl::FunctionRef<void(const Block&)> body) const;

  // Copies all rows of each of `columns` to the same place in `out`.
  void Copy(std::span<const int> columns, std::byte* const* out) const;

  // Throws Interrupted unless all that was read so far is whole and of one content.
  void Check() const;

  // What one thread takes at most, for its block and the bytes on their way there.
  static double ScratchBytes(const CompactMatrix& x);

 private:
  using Bytes = std::vector<std::byte>;

  // Runs `work`, and keeps a lack of memory for Check.
  void Guard(absl::FunctionRef<void()> work) const;
  // These return false after a failure or a stop request.
  bool Read(std::span<const int> columns, int begin, int end, std::byte* const* out,
            Bytes& scratch) const;
  bool ReadDownColumn(int column, int begin, int end, std::byte* out, Bytes& scratch) const;
  bool ReadAcrossRows(std::span<const int> columns, int begin, int end, std::byte* const* out,
                      Bytes& scratch) const;
  bool Fill(std::int64_t offset, std::int64_t size, std::byte* out) const;
  bool Keep(const absl::Status& status) const;
  // The stored bytes from `offset` on, where they lie or in `scratch`. Null after a failure.
  const std::byte* View(std::int64_t offset, std::int64_t size, Bytes& scratch) const;

  CompactMatrix x_;
  std::stop_token stop_;
  // The bytes from one stored line to the next.
  std::int64_t line_bytes_;
  // Where each row is among those that are stored.
  std::vector<int> stored_rows_;
  // Whether they are one run of whole bytes in each column.
  bool consecutive_;
  bool direct_;
  // Otherwise, for genotypes: see GatherGenotypes.
  std::vector<std::uint64_t> masks_;

  mutable std::mutex mutex_;
  mutable absl::Status failure_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_MATRICES_NARROW_READER_H_
