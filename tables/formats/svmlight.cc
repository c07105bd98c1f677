#include <algorithm>
#include <cmath>
#include <utility>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

struct Pair {
  int64_t index;
  double value;
};

std::optional<Pair> ParsePair(std::string_view word) {
  const size_t colon = word.find(':');
  if (colon == word.npos || word.ends_with(':') || word.find(',') != word.npos) return std::nullopt;
  const auto index = ParseCount(word.substr(0, colon));
  const std::string_view text = word.substr(colon + 1);
  const auto value = ParseNumber(text, '.');
  if (!index || (!value && !IsMissing(text))) return std::nullopt;
  return Pair{*index, value.value_or(NAN)};
}

std::string_view WithoutComment(std::string_view line) { return line.substr(0, line.find('#')); }

bool LooksLikeSvmlight(std::string_view text) {
  // A row of zeros has only its label, so look for the first line with more.
  for (int lines = 0; lines < 1000 && !text.empty(); ++lines) {
    std::string_view line = WithoutComment(TakeLine(text));
    const std::string_view label = TakeWord(line);
    const std::string_view word = TakeWord(line);
    if (word.empty() && label.find_first_not_of("0123456789,") == label.npos) continue;
    if (word.empty() && ParseNumber(label, '.')) continue;
    if (word.empty() && ParsePair(label) && !text.empty()) continue;
    // Dates are followed by times, which also have colons.
    if (label.find_first_of(";/-") != label.npos && !ParseNumber(label, '.')) return false;
    return word.starts_with("qid:") || ParsePair(word);
  }
  return false;
}

// Indices count as the format's name says, else from 0 if there is a 0, else from 1.
Table ReadSvmlight(File& file, const ReadOptions& options, const Expectations& expected,
                   ReadNotes&) {
  std::optional<int> first_index;
  if (options.format == kSvmlight0.name) first_index = 0;
  if (options.format == kSvmlight1.name) first_index = 1;
  // scikit-learn may say so in a comment.
  const std::string_view top = std::string_view(file.bytes).substr(0, 1000);
  if (!first_index && top.find("indices are zero-based") != top.npos) first_index = 0;
  if (!first_index && top.find("indices are one-based") != top.npos) first_index = 1;

  const bool needs_labels = expected.responses && !expected.paired;
  Table labels{.file = file.name, .columns = 1, .names = {"label"}};
  SparseRows matrix;
  std::string_view rest = file.bytes;
  for (int64_t number = 1; !rest.empty(); ++number) {
    std::string_view line = WithoutComment(TakeLine(rest));
    const auto fail = [&](const auto&... parts) {
      Refuse(file.name, ", line ", number, ": ", parts...);
    };
    if (Trim(line).empty()) continue;
    // In a file of several labels a row, a row may have none.
    std::string_view after_label = line;
    std::string_view label = TakeWord(after_label);
    if (label.find(':') == label.npos) {
      line = after_label;
    } else if (needs_labels) {
      fail("the line must start with a label, not ", Quoted(label), "; or pass responses with ",
           kYPath);
    } else {
      label = {};
    }
    if (needs_labels && label.find(',') != label.npos) {
      fail(Quoted(label), " is several labels, but a row can have only one; pass responses with ",
           kYPath);
    }
    labels.AppendCell(label, number);
    ++labels.rows;
    for (std::string_view word = TakeWord(line); !word.empty(); word = TakeWord(line)) {
      if (word.starts_with("qid:")) continue;
      const std::optional<Pair> pair = ParsePair(word);
      if (!pair)
        fail(Quoted(word), " is not index:number; if this is a table, pass ",
             Mention{kFormat, "text"});
      if (pair->index < first_index.value_or(0) || pair->index >= kLargestDimension) {
        fail("the index is ", pair->index, ", but must be from ", first_index.value_or(0), " to ",
             kLargestDimension - 1);
      }
      matrix.indices.push_back(static_cast<int32_t>(pair->index));
      matrix.values.Add(pair->value);
    }
    matrix.starts.push_back(std::ssize(matrix.values));
  }
  labels.FindFiniteColumns();

  Table table{.file = file.name, .rows = labels.rows, .columns = 1};
  table.first_index = first_index.value_or(std::ranges::count(matrix.indices, 0) > 0 ? 0 : 1);
  table.first_index_assumed = !first_index;
  for (int32_t& index : matrix.indices) {
    index -= table.first_index;
    table.columns = std::max(table.columns, index + 1);
  }
  table.account = {Join("svmlight with indices from ", table.first_index),
                   Count(std::ssize(matrix.values), "stored value")};
  table.sparse = std::move(matrix);
  table.labels = std::make_unique<Table>(std::move(labels));
  return table;
}

}  // namespace

const Format kSvmlight = {.name = "svmlight", .detect = LooksLikeSvmlight, .read = ReadSvmlight};
const Format kSvmlight0 = {.name = "svmlight0", .read = ReadSvmlight};
const Format kSvmlight1 = {.name = "svmlight1", .read = ReadSvmlight};

}  // namespace grouppath::tables
