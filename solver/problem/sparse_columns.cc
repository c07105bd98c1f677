#include "solver/problem/sparse_columns.h"

#include <numeric>

namespace grouppath::solver {
namespace {

// Calls `visit(row in the sample, column, value)` for each entry that is not 0.
template <typename Visit>
void ForEntries(const SparseMatrix& x, const std::vector<int>& positions,
                const std::stop_token& stop, const Visit& visit) {
  const bool by_row = x.layout == Layout::kByRow;
  const int lines = by_row ? x.rows : x.columns;
  for (int line = 0; line < lines && !stop.stop_requested(); ++line) {
    for (std::int64_t k = x.starts[line]; k < x.starts[line + 1]; ++k) {
      const int row = positions[by_row ? line : x.indices[k]];
      if (row >= 0 && x.values[k] != 0) visit(row, by_row ? x.indices[k] : line, x.values[k]);
    }
  }
}

void AddUpRepeats(int rows, CompressedColumns& x) {
  std::vector<std::int64_t> last_place(rows, -1);
  std::int64_t from = 0;
  std::int64_t to = 0;
  for (std::size_t j = 1; j < x.starts.size(); ++j) {
    for (; from < x.starts[j]; ++from) {
      std::int64_t& place = last_place[x.rows[from]];
      if (place >= x.starts[j - 1]) {
        x.values[place] += x.values[from];
        continue;
      }
      place = to++;
      x.rows[place] = x.rows[from];
      x.values[place] = x.values[from];
    }
    x.starts[j] = to;
  }
  x.rows.resize(to);
  x.values.resize(to);
}

}  // namespace

CompressedColumns CompressColumns(const SparseMatrix& x, const Sample& sample,
                                  const std::stop_token& stop) {
  std::vector<int> positions(x.rows, -1);
  for (int i = 0; i < sample.size(); ++i) positions[sample.rows[i]] = i;

  CompressedColumns out;
  out.starts.resize(std::size_t{1} + x.columns);
  ForEntries(x, positions, stop, [&](int, int column, double) { ++out.starts[column + 1]; });
  std::partial_sum(out.starts.begin(), out.starts.end(), out.starts.begin());
  out.rows.resize(out.starts.back());
  out.values.resize(out.starts.back());

  std::vector<std::int64_t> next = out.starts;
  ForEntries(x, positions, stop, [&](int row, int column, double value) {
    const std::int64_t place = next[column]++;
    out.rows[place] = row;
    out.values[place] = value;
  });
  AddUpRepeats(sample.size(), out);
  return out;
}

}  // namespace grouppath::solver
