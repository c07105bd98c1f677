#include "client/row_batches.h"

#include <gmock/gmock.h>

#include <cstring>
#include <functional>
#include <random>
#include <tuple>
#include <utility>
#include <vector>

#include "model/data/matrix.h"
#include "tests/client/service_fixture.h"

namespace grouppath::client {
namespace {

constexpr int kRows = 40'000;
constexpr int kColumns = 9;

double Entry(int row, int column) { return (row + column) % 3 == 0 ? 0 : (row * 10) + column; }

template <typename T>
void Pack(google::protobuf::RepeatedField<T>& listed, std::string& packed) {
  packed.assign(reinterpret_cast<const char*>(listed.data()), listed.size() * sizeof(T));
  listed.Clear();
}

template <typename T>
std::vector<T> Unpack(const google::protobuf::RepeatedField<T>& listed, const std::string& packed) {
  if (packed.empty()) return {listed.begin(), listed.end()};
  std::vector<T> values(packed.size() / sizeof(T));
  std::memcpy(values.data(), packed.data(), packed.size());
  return values;
}

v1::Matrix MakeMatrix(bool by_column, bool sparse, bool packed) {
  v1::Matrix matrix;
  matrix.set_rows(kRows);
  matrix.set_columns(kColumns);
  if (by_column) matrix.set_layout(v1::LAYOUT_BY_COLUMN);
  v1::Sparsity sparsity;
  sparsity.add_starts(0);
  for (int line = 0; line < (by_column ? kColumns : kRows); ++line) {
    for (int index = 0; index < (by_column ? kRows : kColumns); ++index) {
      const double value = by_column ? Entry(index, line) : Entry(line, index);
      if (sparse && value == 0) continue;
      matrix.add_values(value);
      sparsity.add_indices(index);
    }
    sparsity.add_starts(matrix.values_size());
  }
  if (packed) {
    Pack(*matrix.mutable_values(), *matrix.mutable_packed_values());
    Pack(*sparsity.mutable_starts(), *sparsity.mutable_packed_starts());
    Pack(*sparsity.mutable_indices(), *sparsity.mutable_packed_indices());
  }
  if (sparse) *matrix.mutable_sparsity() = sparsity;
  return matrix;
}

// Counts the entries of `batch` that are not those of the rows from `begin` on.
int Mismatches(const v1::Matrix& batch, int begin) {
  const std::vector values = Unpack(batch.values(), batch.packed_values());
  std::vector<double> dense = values;
  if (batch.has_sparsity()) {
    const std::vector starts = Unpack(batch.sparsity().starts(), batch.sparsity().packed_starts());
    const std::vector columns =
        Unpack(batch.sparsity().indices(), batch.sparsity().packed_indices());
    dense.assign(batch.rows() * kColumns, 0);
    for (int row = 0; row < batch.rows(); ++row) {
      for (auto i = starts[row]; i < starts[row + 1]; ++i) {
        dense.at((row * kColumns) + columns.at(i)) = values.at(i);
      }
    }
  }
  const bool by_column = batch.layout() == v1::LAYOUT_BY_COLUMN;
  int mismatches = 0;
  for (int row = 0; row < batch.rows(); ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const int place = by_column ? (column * batch.rows()) + row : (row * kColumns) + column;
      mismatches += dense.at(place) != Entry(begin + row, column) ? 1 : 0;
    }
  }
  return mismatches;
}

using RowBatchesTest = testing::TestWithParam<std::tuple<bool, bool, bool>>;

TEST_P(RowBatchesTest, BatchesHoldEveryRowInOrder) {
  v1::PredictRequest request;
  *request.mutable_x() = std::apply(MakeMatrix, GetParam());
  *request.mutable_offset() = MakeMatrix(true, false, true);
  const RowBatches batches = Must(RowBatches::TakeFrom(request));
  int begin = 0;
  while (begin < kRows) {
    const int end = batches.Fill(begin, request);
    ASSERT_GT(end, begin);
    ASSERT_EQ(request.x().rows(), end - begin);
    ASSERT_EQ(request.offset().rows(), end - begin);
    EXPECT_LT(request.ByteSizeLong(), 1.1 * (1 << 20));
    EXPECT_EQ(request.x().values().empty(), std::get<2>(GetParam()));
    EXPECT_EQ(Mismatches(request.x(), begin), 0);
    EXPECT_EQ(Mismatches(request.offset(), begin), 0);
    begin = end;
  }
  EXPECT_EQ(begin, kRows);
}

INSTANTIATE_TEST_SUITE_P(EveryForm, RowBatchesTest,
                         testing::Combine(testing::Bool(), testing::Bool(), testing::Bool()));

// Of random bits, which every type takes if its floats are kept finite. The last column is doubles.
v1::Matrix MakeCompact(v1::ValueType type, v1::Layout layout) {
  constexpr int kOddRows = 20'003;
  v1::Matrix matrix;
  matrix.set_rows(kOddRows);
  matrix.set_columns(kColumns);
  matrix.set_layout(layout);
  matrix.mutable_compact()->set_type(type);
  matrix.mutable_compact()->set_double_columns(1);
  std::string& bytes = *matrix.mutable_compact()->mutable_values();
  bytes.resize((kColumns - 1) * Must(model::MatrixBytes::Of(matrix, "x")).EntryBytes(kOddRows));
  std::mt19937 random(1);
  for (char& byte : bytes) {
    byte = static_cast<char>(random() & (type == v1::VALUE_TYPE_FLOAT ? 0xbf : 0xff));
  }
  for (int row = 0; row < kOddRows; ++row) matrix.add_values(row + 0.1);
  return matrix;
}

solver::DenseMatrix WidenedView(v1::Matrix& matrix) {
  EXPECT_TRUE(model::Widen(matrix).ok());
  return Must(Must(model::MatrixBytes::Of(matrix, "x")).DenseView("x"));
}

// A prediction that is resumed may start at any row, even within a byte of genotypes.
TEST(CompactRowBatchesTest, ABatchFromAnyRowHasTheValuesOfTheChosenColumns) {
  for (const auto& [type, layout] : {std::pair(v1::VALUE_TYPE_GENOTYPE, v1::LAYOUT_BY_COLUMN),
                                     std::pair(v1::VALUE_TYPE_FLOAT, v1::LAYOUT_BY_COLUMN),
                                     std::pair(v1::VALUE_TYPE_FLOAT, v1::LAYOUT_BY_ROW),
                                     std::pair(v1::VALUE_TYPE_INT8, v1::LAYOUT_BY_ROW)}) {
    v1::Matrix whole = MakeCompact(type, layout);
    v1::PredictRequest request;
    *request.mutable_x() = whole;
    const solver::DenseMatrix expected = WidenedView(whole);
    RowBatches batches = Must(RowBatches::TakeFrom(request));
    for (const std::vector<int>& columns :
         {std::vector{0, 3, 8}, {7}, {8}, {0, 1, 2, 3, 4, 5, 6, 7}}) {
      batches.Choose(columns);
      for (const int begin : {0, 17'001, 19'998}) {
        ASSERT_EQ(batches.Fill(begin, request), whole.rows());
        EXPECT_EQ(request.x().has_compact(), columns.front() < 8);
        const solver::DenseMatrix batch = WidenedView(*request.mutable_x());
        ASSERT_EQ(batch.values.size(), (whole.rows() - begin) * columns.size());
        for (int k = 0; k < std::ssize(batch.values); ++k) {
          const int row = k / batch.columns;
          ASSERT_EQ(batch(row, k % batch.columns),
                    expected(begin + row, columns[k % batch.columns]));
        }
      }
    }
  }
}

TEST(RowBatchesRefusalTest, RefusesArraysThatDoNotMakeAMatrix) {
  const std::vector<std::function<void(v1::Matrix&)>> faults = {
      [](v1::Matrix& x) { x.set_rows(-1); },
      [](v1::Matrix& x) { x.add_values(1); },
      [](v1::Matrix& x) { x.clear_sparsity(); },
      [](v1::Matrix& x) { x.set_packed_values("12345678"); },
      [](v1::Matrix& x) { x.mutable_sparsity()->clear_starts(); },
      [](v1::Matrix& x) { x.mutable_sparsity()->set_starts(1, 1'000'000); },
      [](v1::Matrix& x) { x.mutable_sparsity()->set_indices(0, kRows); },
  };
  const v1::Matrix sound = MakeMatrix(true, true, false);
  for (const auto& fault : faults) {
    v1::PredictRequest request;
    *request.mutable_x() = sound;
    fault(*request.mutable_x());
    EXPECT_THAT(RowBatches::TakeFrom(request).status().ToString(),
                testing::HasSubstr("INVALID_ARGUMENT: the arrays of x"));
  }
}

}  // namespace
}  // namespace grouppath::client
