#include "model/data/entry_check.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "grouppath/compact.h"
#include "grouppath/impute.h"
#include "grouppath/path.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"

namespace grouppath::model {
namespace {

// Stands for entries that have been dropped.
class DroppedEntries final : public solver::ByteSource {
 public:
  absl::Status Read(std::int64_t /*offset*/, std::span<std::byte> /*out*/) const override {
    return CheckUnchanged();
  }
  absl::Status CheckUnchanged() const override {
    return absl::InternalError("the entries of x were checked, but not kept");
  }
};

template <typename T>
solver::CompactMatrix AsOneRow(std::span<const T> values) {
  solver::CompactMatrix line{{.rows = 1, .columns = static_cast<int>(values.size())}};
  line.type = sizeof(T) == sizeof(float) ? solver::ValueType::kFloat : solver::ValueType::kDouble;
  line.bytes = std::as_bytes(values);
  return line;
}

// The solver is the judge of which values are allowed.
template <typename T>
bool AreAllowed(std::span<const T> values) {
  return solver::ValidateWithGaps(AsOneRow(values), "").ok();
}

template <typename T>
std::span<const T> WholeNumbers(absl::string_view bytes) {
  return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
}

absl::Status BadValue(const std::string& place, double value) {
  return absl::InvalidArgumentError(absl::StrCat(place, " is ", value, ", but must be ",
                                                 std::isfinite(value) ? "far smaller" : "finite"));
}

absl::Status BadSize(absl::string_view what, std::int64_t bytes, absl::string_view rule) {
  return absl::InvalidArgumentError(
      absl::StrCat("x has ", bytes, " bytes of ", what, ", but ", rule));
}

}  // namespace

void EntryCheck::Drain(MatrixBuffer& buffer) {
  const MatrixBytes& x = buffer.Whole();
  const v1::ValueType type = x.compact ? x.type : v1::VALUE_TYPE_DOUBLE;
  absl::string_view entries = x.Entries();
  const auto check = [&]<typename T>(std::span<const T> values) {
    entries = entries.substr(0, values.size_bytes());
    if (bad_value_ || solver::ValidateMatrix(AsOneRow(values), "").ok()) return;
    const auto entry = [&](std::size_t index) {
      return BadEntry{static_cast<std::int64_t>((value_bytes_ / sizeof(T)) + index), values[index]};
    };
    if (AreAllowed(values)) {
      const auto gap = std::ranges::find_if(values, [](T value) { return std::isnan(value); });
      if (!missing_value_ && gap != values.end()) missing_value_ = entry(gap - values.begin());
      return;
    }
    std::size_t good = 0;
    for (std::size_t left = values.size(); left > 1;) {
      const std::size_t half = left / 2;
      const bool allowed = AreAllowed(values.subspan(good, half));
      good += allowed ? half : 0;
      left = allowed ? left - half : half;
    }
    bad_value_ = entry(good);
  };
  if (type == v1::VALUE_TYPE_DOUBLE) check(WholeNumbers<double>(entries));
  if (type == v1::VALUE_TYPE_FLOAT) check(WholeNumbers<float>(entries));
  if (!type_ && !entries.empty()) type_ = x.type;
  value_bytes_ += std::ssize(entries);

  const std::span indices = WholeNumbers<std::int32_t>(x.indices);
  const int length = x.layout == v1::LAYOUT_BY_COLUMN ? x.rows : x.columns;
  const auto bad = std::ranges::find_if(indices, [&](int at) { return at < 0 || at >= length; });
  if (!bad_index_ && bad != indices.end()) {
    bad_index_ = {(index_bytes_ / 4) + (bad - indices.begin()), static_cast<double>(*bad)};
  }
  index_bytes_ += static_cast<std::int64_t>(indices.size_bytes());
  buffer.Drop(entries.size(), indices.size_bytes());
}

absl::StatusOr<solver::Matrix> EntryCheck::Finish(const MatrixBytes& x,
                                                  std::span<const std::string> feature_names) {
  if (type_.value_or(x.type) != x.type) {
    return absl::InvalidArgumentError("x turns out to be compact, but its first part must say so");
  }
  if (x.in_file && value_bytes_ > 0) return BadSize("values", value_bytes_, "is read in place");
  return x.sparse ? FinishSparse(x) : FinishDense(x, feature_names);
}

absl::StatusOr<solver::Matrix> EntryCheck::FinishDense(const MatrixBytes& x,
                                                       std::span<const std::string> feature_names) {
  MatrixBytes rest = x;
  if (!x.compact) {
    rest.compact = true;
    rest.type = v1::VALUE_TYPE_DOUBLE;
    rest.values = {};
  }
  rest.compact_values = {};
  ASSIGN_OR_RETURN(solver::CompactMatrix view, rest.CompactView("x"));
  static const auto* const kDropped = new DroppedEntries;
  view.source = kDropped;
  view.known_finite = true;
  RETURN_IF_ERROR(solver::ValidateArrays(view, "x"));
  const std::int64_t bytes = value_bytes_ + std::ssize(x.Entries());
  if (const double needed = solver::StoredBytes(view); static_cast<double>(bytes) != needed) {
    return BadSize("values", bytes,
                   absl::StrCat(view.rows, " rows by ", view.compact_columns(), " columns need ",
                                static_cast<std::int64_t>(needed)));
  }
  const auto refusal = [&](BadEntry entry) {
    const bool by_row = view.layout == solver::Layout::kByRow;
    const std::int64_t length = by_row ? view.compact_columns() : view.rows;
    const std::int64_t row = by_row ? entry.number / length : entry.number % length;
    const std::int64_t column = by_row ? entry.number % length : entry.number / length;
    const std::string name = column < std::ssize(feature_names) ? Quote(feature_names[column])
                                                                : absl::StrCat(column + 1);
    return BadValue(absl::StrCat("x at row ", row + 1, ", column ", name), entry.value);
  };
  if (bad_value_) return refusal(*bad_value_);
  if (missing_value_) gap_ = refusal(*missing_value_);
  return view;
}

absl::StatusOr<solver::Matrix> EntryCheck::FinishSparse(const MatrixBytes& x) {
  // It refuses a type that sparse values cannot have, and any piece of a number that is left.
  RETURN_IF_ERROR(x.View("x").status());
  const std::span starts = WholeNumbers<std::int64_t>(x.starts);
  const bool by_column = x.layout == v1::LAYOUT_BY_COLUMN;
  const std::int64_t lines = by_column ? x.columns : x.rows;
  const std::int64_t entries = value_bytes_ / (x.compact ? 4 : 8);
  if (index_bytes_ != 4 * entries) {
    return BadSize("indices", index_bytes_, absl::StrCat(entries, " values"));
  }
  if (std::ssize(starts) != lines + 1 || starts.front() != 0 || starts.back() != entries ||
      !std::ranges::is_sorted(starts)) {
    return absl::InvalidArgumentError(
        absl::StrCat("x.starts must be ", lines + 1,
                     " numbers that never fall, from 0 to the number of values, ", entries));
  }
  if (bad_index_) {
    return absl::InvalidArgumentError(
        absl::StrCat("x.indices[", bad_index_->number, "] is ", static_cast<int>(bad_index_->value),
                     ", but must be from 0 to ", (by_column ? x.rows : x.columns) - 1));
  }
  const auto refusal = [](BadEntry entry) {
    return BadValue(absl::StrCat("x.values[", entry.number, "]"), entry.value);
  };
  if (bad_value_) return refusal(*bad_value_);
  if (missing_value_) gap_ = refusal(*missing_value_);
  no_entries_.assign(starts.size(), 0);
  return solver::SparseMatrix{x.rows, x.columns,
                              by_column ? solver::Layout::kByColumn : solver::Layout::kByRow,
                              no_entries_};
}

}  // namespace grouppath::model
