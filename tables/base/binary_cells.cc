#include "tables/base/binary_cells.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "tables/base/value_types.h"

namespace grouppath::tables {
namespace {

// Anything that is not finite makes these sums NaN. Four of them keep the processor's adders busy.
bool AreAllFinite(std::span<const double> values) {
  std::array<double, 4> sums{};
  size_t i = 0;
  for (; i + sums.size() <= values.size(); i += sums.size()) {
    for (size_t k = 0; k < sums.size(); ++k) sums[k] += values[i + k] * 0;
  }
  for (; i < values.size(); ++i) sums[0] += values[i] * 0;
  return sums[0] + sums[1] + sums[2] + sums[3] == 0;
}

}  // namespace

double BinaryCells::At(size_t line, size_t position) const {
  const char* const start = content->bytes().data() + LineOffset(line);
  if (genotypes()) return std::to_array<double>({2, NAN, 1, 0})[GenotypeCode(start, position)];
  double value = 0;
  load(start + (position * cell_bytes), 1, &value);
  return value;
}

std::vector<bool> BinaryCells::Survey(size_t lines, size_t length, bool of_lines) {
  std::vector<bool> finite(of_lines ? lines : length, true);
  if (genotypes() || cell_bytes == 1) {
    narrowest = type;
    return finite;
  }
  // These stay in the first-level cache.
  std::array<double, 1024> buffer{};
  NarrowestType found;
  FileContent::Pass pass(*content);
  for (size_t first = 0; first < lines * length; first += buffer.size()) {
    const std::span values =
        std::span(buffer).first(std::min(buffer.size(), lines * length - first));
    load(pass.Read(offset + (first * cell_bytes), values.size() * cell_bytes), values.size(),
         values.data());
    // Once it is down to the file's own type, there is no more to learn.
    if (found.Get() != type) found.Add(values);
    if (AreAllFinite(values)) continue;
    for (size_t i = 0; i < values.size(); ++i) {
      if (std::isfinite(values[i])) continue;
      finite[of_lines ? (first + i) / length : (first + i) % length] = false;
    }
  }
  pass.Finish();
  narrowest = found.Get();
  return finite;
}

}  // namespace grouppath::tables
