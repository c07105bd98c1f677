// A table as a CompactMatrix, packed without any of the solver's code.

#ifndef TESTS_SOLVER_SUPPORT_STORED_COMPACT_H_
#define TESTS_SOLVER_SUPPORT_STORED_COMPACT_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "grouppath/dataset.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

// It takes the narrowest type that holds every column, or all but the last, which then stands
// beside them. By column, one value of a column that is between 0, 1 and 2 may be a missing call.
class StoredCompact final : public ByteSource {
 public:
  // `in_blocks` makes this the matrix's source. Rows of all ones, in bits, then come between the
  // table's own: as floats they are NaN.
  StoredCompact(const Table& x, Layout layout, bool in_blocks);

  const CompactMatrix& View() const { return view_; }

  absl::Status Read(std::int64_t offset, std::span<std::byte> out) const override;
  absl::Status CheckUnchanged() const override { return absl::OkStatus(); }

  // Reads fail once they have taken more than `most_read_bytes` in all.
  mutable std::atomic<std::int64_t> read_bytes = 0;
  std::int64_t most_read_bytes = std::numeric_limits<std::int64_t>::max();

 private:
  void ChooseType(const Table& x);
  void Set(std::int64_t row, std::int64_t column, double value);

  CompactMatrix view_;
  std::int64_t stored_rows_ = 0;
  std::vector<std::byte> bytes_;
  std::vector<double> doubles_;
  std::vector<double> missing_as_;
  std::vector<std::int32_t> chosen_rows_;
};

}  // namespace grouppath::solver::test

#endif  // TESTS_SOLVER_SUPPORT_STORED_COMPACT_H_
