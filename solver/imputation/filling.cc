#include "solver/imputation/filling.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <numeric>
#include <utility>
#include <variant>

#include "grouppath/compact.h"
#include "grouppath/path.h"
#include "solver/matrices/compact_design.h"
#include "solver/problem/matrix.h"

namespace grouppath::solver {
namespace {

using Use = FilledMatrix::Use;

// As many compact entries as a fit would widen anyway: 32 MiB as doubles.
constexpr double kMostCopiedEntries = 1 << 22;

bool IsCopiedWhole(const CompactMatrix& x, Use use) {
  return use == Use::kOften && MayHoldNan(x) && x.source == nullptr &&
         1.0 * x.rows * x.columns <= kMostCopiedEntries;
}

// The compact entries of a matrix as doubles, with their gaps filled. A fill is seldom a float, and
// rounding it would make the result depend on how the matrix is stored.
class FillingSource final : public ByteSource {
 public:
  // Empty `fills` are all 0.
  FillingSource(const CompactMatrix& x, std::span<const double> fills) : x_(x), fills_(fills) {}

  // `x` with this as its source.
  CompactMatrix View() const {
    CompactMatrix view = x_;
    view.type = ValueType::kDouble;
    view.bytes = {};
    view.source = this;
    return view;
  }

  absl::Status Read(std::int64_t offset, std::span<std::byte> out) const override {
    const std::int64_t first = offset / BytesOf(ValueType::kDouble, 1);
    return x_.type == ValueType::kFloat ? ReadAs<float>(first, out) : ReadAs<double>(first, out);
  }

  absl::Status CheckUnchanged() const override {
    return x_.source == nullptr ? absl::OkStatus() : x_.source->CheckUnchanged();
  }

 private:
  template <typename T>
  absl::Status ReadAs(std::int64_t first, std::span<std::byte> out) const {
    const std::size_t count = out.size() / sizeof(double);
    // Entries from a source land at the end of `out`, where each is read before it is overwritten.
    const std::span<std::byte> room = out.last(count * sizeof(T));
    if (x_.source != nullptr) {
      if (absl::Status status = x_.source->Read(first * sizeof(T), room); !status.ok())
        return status;
    }
    const std::byte* const from =
        x_.source != nullptr ? room.data() : x_.bytes.data() + (first * sizeof(T));
    for (std::size_t k = 0; k < count; ++k) {
      T entry;
      std::memcpy(&entry, from + (k * sizeof(T)), sizeof(T));
      const double value = std::isnan(entry) ? FillAt(first + static_cast<std::int64_t>(k)) : entry;
      std::memcpy(&out[k * sizeof value], &value, sizeof value);
    }
    return absl::OkStatus();
  }

  double FillAt(std::int64_t entry) const {
    if (fills_.empty()) return 0;
    if (x_.layout == Layout::kByRow) return fills_[entry % x_.compact_columns()];
    return fills_[entry / (x_.chosen_rows.empty() ? x_.rows : x_.source_rows)];
  }

  CompactMatrix x_;
  std::span<const double> fills_;
};

// A visitor that returns the filled matrix, and holds what that points to. With no fills, it puts 0
// in every gap, and takes a matrix that has not been checked: one that is broken stays so.
class Filler {
 public:
  Filler(std::vector<double> fills, Use use) : fills_(std::move(fills)), use_(use) {}
  Filler(const Filler&) = delete;
  Filler& operator=(const Filler&) = delete;

  Matrix operator()(const DenseMatrix& x) {
    if (x.rows < 0 || x.columns < 0 || std::ssize(x.values) != std::int64_t{x.rows} * x.columns)
      return x;
    if (use_ == Use::kOften) return FillInPlace(x, {x.values.begin(), x.values.end()}, 0);
    CompactMatrix compact{{.rows = x.rows, .columns = x.columns, .layout = x.layout}};
    compact.type = ValueType::kDouble;
    compact.bytes = std::as_bytes(x.values);
    return (*this)(compact);
  }

  Matrix operator()(CompactMatrix x) {
    if (x.rows < 0 || x.columns < 0 || !ValidateArrays(x, "").ok()) return x;
    if (IsCopiedWhole(x, use_)) return FillInPlace({x.rows, x.columns, x.layout}, Widen(x), 0);
    x.values = FillInPlace({x.rows, x.double_columns, x.layout}, {x.values.begin(), x.values.end()},
                           x.compact_columns())
                   .values;
    if (x.type == ValueType::kGenotype && !fills_.empty()) x.missing_as = ChooseCalls(x);
    if (!MayHoldNan(x)) return x;
    source_ = std::make_unique<FillingSource>(x, fills_);
    return source_->View();
  }

  Matrix operator()(const SparseMatrix& x) { return FillEntries(x, x.values); }
  Matrix operator()(const SparseFloatMatrix& x) { return FillEntries(x, x.floats); }

 private:
  double FillOf(std::int64_t column) const { return fills_.empty() ? 0 : fills_[column]; }

  // `values` have the shape of `x`, whose first column is the matrix's column `first`.
  DenseMatrix FillInPlace(DenseMatrix x, std::vector<double> values, int first) {
    values_ = std::move(values);
    for (std::int64_t k = 0; k < std::ssize(values_); ++k) {
      if (std::isnan(values_[k]))
        values_[k] = FillOf(first + (x.layout == Layout::kByRow ? k % x.columns : k / x.rows));
    }
    x.values = values_;
    return x;
  }

  std::span<const double> ChooseCalls(const CompactMatrix& x) {
    const std::span<double> calls = std::span(fills_).first(x.compact_columns());
    const auto is_call = [](double value) { return value >= 0 && value <= 2; };
    if (std::ranges::all_of(calls, is_call)) return calls;
    const std::vector<double> own = MissingCalls(x, {});
    for (std::size_t j = 0; j < calls.size(); ++j) calls[j] = is_call(calls[j]) ? calls[j] : own[j];
    return calls;
  }

  template <typename T>
  SparseMatrix FillEntries(SparseMatrix x, std::span<const T> entries) {
    values_.assign(entries.begin(), entries.end());
    x.values = values_;
    if (fills_.empty()) {
      std::ranges::replace_if(values_, [](double value) { return std::isnan(value); }, 0.0);
      return x;
    }
    // Entries that share a place add up, so one of them gets the fill and the others 0.
    std::map<std::int32_t, std::int64_t> gaps;
    for (std::int64_t line = 0; line + 1 < std::ssize(x.starts); ++line) {
      gaps.clear();
      for (std::int64_t e = x.starts[line]; e < x.starts[line + 1]; ++e) {
        if (std::isnan(values_[e])) gaps.emplace(x.indices[e], e);
      }
      for (std::int64_t e = x.starts[line]; !gaps.empty() && e < x.starts[line + 1]; ++e) {
        if (gaps.contains(x.indices[e])) values_[e] = 0;
      }
      for (const auto& [index, e] : gaps)
        values_[e] = FillOf(x.layout == Layout::kByRow ? index : line);
    }
    return x;
  }

  std::vector<double> fills_;
  Use use_;
  std::vector<double> values_;
  std::unique_ptr<FillingSource> source_;
};

}  // namespace

absl::Status ValidateWithGaps(const Matrix& x, const std::string& name) {
  Filler zeros({}, Use::kOnce);
  return ValidateMatrix(std::visit(zeros, x), name);
}

absl::Status ValidateWithGaps(const Dataset& data) {
  Filler zeros({}, Use::kOnce);
  Dataset filled = data;
  filled.x = std::visit(zeros, data.x);
  return ValidateDataset(filled);
}

absl::StatusOr<FilledMatrix> FilledMatrix::Of(const Matrix& x, std::vector<double> fills, Use use) {
  if (std::ssize(fills) != Columns(x))
    return absl::InvalidArgumentError("the fills must have one value for each column of x");
  const auto filler = std::make_shared<Filler>(std::move(fills), use);
  try {
    return FilledMatrix(std::visit(*filler, x), filler);
  } catch (const Interrupted& interrupted) {
    return interrupted.status;
  }
}

std::int64_t FilledMatrix::Bytes(const Matrix& x, Use use) {
  const double rows = Rows(x);
  double doubles = use == Use::kOften ? rows * Columns(x) : 0;
  if (const auto* const sparse = std::get_if<SparseMatrix>(&x)) {
    doubles = static_cast<double>(sparse->values.size());
  } else if (const auto* const floats = std::get_if<SparseFloatMatrix>(&x)) {
    doubles = static_cast<double>(floats->floats.size());
  } else if (const auto* const compact = std::get_if<CompactMatrix>(&x)) {
    if (!IsCopiedWhole(*compact, use)) doubles = rows * compact->double_columns;
  }
  return static_cast<std::int64_t>(std::min(8 * (doubles + Columns(x)), 1e18));
}

std::vector<double> MissingCalls(const CompactMatrix& x, const std::stop_token& stop) {
  std::vector<double> means(x.missing_as.begin(), x.missing_as.end());
  if (!means.empty()) return means;
  std::vector<int> columns(x.compact_columns());
  std::iota(columns.begin(), columns.end(), 0);
  for (const GenotypeCounts& counts : CountCalls(x, columns, Threads(1), stop))
    means.push_back(counts.Mean());
  return means;
}

double FilledReaderBytes(const Matrix& x, const Shape& shape) {
  double reader = ReaderOf(x)->Bytes(shape);
  const auto* const compact = std::get_if<CompactMatrix>(&x);
  if (compact != nullptr && MayHoldNan(*compact) && !IsCopiedWhole(*compact, Use::kOften)) {
    // It may turn out to have no gaps, and be read as it is.
    const FillingSource source(*compact, {});
    reader = std::max(reader, ReaderOf(source.View())->Bytes(shape));
  }
  return reader + static_cast<double>(FilledMatrix::Bytes(x, Use::kOften));
}

}  // namespace grouppath::solver
