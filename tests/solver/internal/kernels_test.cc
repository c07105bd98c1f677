// The kernels against plain loops, on every target, at sizes around their tiles, chunks and strips.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

#include "grouppath/simd.h"
#include "solver/kernels/cholesky.h"
#include "solver/kernels/dense_products.h"
#include "solver/kernels/packing.h"
#include "solver/kernels/softmax.h"
#include "solver/kernels/sparse_products.h"

namespace grouppath::solver {
namespace {

class KernelTest : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { ASSERT_TRUE(SelectSimdTarget(GetParam()).ok()); }
  void TearDown() override { ASSERT_TRUE(SelectSimdTarget(SimdTargets().front()).ok()); }

  template <typename T>
  PanelBuffer<T> Random(int lines, int length) {
    PanelBuffer<T> panel(lines, length);
    std::uniform_real_distribution<T> draw(-1, 1);
    for (int m = 0; m < lines; ++m) {
      for (int i = 0; i < length; ++i) panel[m][i] = draw(engine_);
    }
    return panel;
  }

  PanelBuffer<double> PositiveDefinite(int order) {
    const PanelBuffer<double> root = Random<double>(order, 2 * order);
    PanelBuffer<double> matrix(order, order);
    for (int a = 0; a < order; ++a) {
      for (int b = 0; b < order; ++b) {
        for (int i = 0; i < root.length; ++i) matrix[a][b] += root[a][i] * root[b][i];
      }
    }
    return matrix;
  }

  template <typename T>
  void CheckDenseProducts(int n, int p, int width) {
    const PanelBuffer<T> z = Random<T>(p, n);
    const PanelBuffer<T> b = Random<T>(width, p);
    const PanelBuffer<T> r = Random<T>(width, n);
    std::vector<const T*> columns(p);
    for (int j = 0; j < p; ++j) columns[j] = z[j];
    PanelBuffer<T> link = Random<T>(width, n);
    PanelBuffer<T> gradient = Random<T>(width, p);
    kernels::Multiply(columns, 0, b, link);
    kernels::Correlate(columns, 0, r, gradient);
    ExpectProducts<T>(z, b, link, r, gradient);
  }

  // link = z b and gradient = zᵀ r, with zeros in the padding.
  template <typename T>
  void ExpectProducts(Panel<const T> z, Panel<const T> b, Panel<const T> link, Panel<const T> r,
                      Panel<const T> gradient) {
    const int n = z.length;
    const int p = z.count;
    const int width = b.count;
    const double rounding = 4 * std::numeric_limits<T>::epsilon();
    for (int m = 0; m < width; ++m) {
      for (int i = 0; i < link.stride; ++i) {
        double sum = 0;
        for (int j = 0; j < p; ++j) sum += double{z[j][i]} * b[m][j];
        ASSERT_NEAR(link[m][i], sum, p * rounding) << n << " × " << p << " × " << width;
      }
      for (int j = 0; j < gradient.stride; ++j) {
        double sum = 0;
        for (int i = 0; j < p && i < n; ++i) sum += double{z[j][i]} * r[m][i];
        ASSERT_NEAR(gradient[m][j], sum, n * rounding) << n << " × " << p << " × " << width;
      }
    }
  }

  template <typename T>
  void CheckTransposes(int length, int width) {
    const PanelBuffer<T> panel = Random<T>(width, length);
    const int row_width = kernels::RowWidth<T>(width);
    std::vector<T> rows(RoundUp(length, kMaxLanes) * row_width);
    std::vector<T> sums(row_width);
    kernels::ToRows<T>(panel, rows.data(), sums.data());
    PanelBuffer<T> back(width, length);
    kernels::FromRows<T>(rows.data(), sums.data(), back);
    for (int m = 0; m < width; ++m) {
      double sum = 0;
      for (int i = 0; i < length; ++i) sum += panel[m][i];
      ASSERT_NEAR(sums[m], sum, length * std::numeric_limits<T>::epsilon());
      for (int i = 0; i < length; ++i) ASSERT_EQ(rows[(i * row_width) + m], panel[m][i]);
      for (int i = 0; i < back.stride; ++i) {
        ASSERT_EQ(back[m][i], i < length ? panel[m][i] + sums[m] : 0);
      }
    }
  }

 private:
  std::mt19937 engine_{1};
};

TEST_P(KernelTest, DenseProductsMatchLoopsAndKeepThePaddingZero) {
  for (const int n : {1, 15, 17, 64, 65, 257, 530}) {
    for (const int p : {0, 1, 5, 33, 70}) {
      for (const int width : {1, 2, 7, 13}) {
        CheckDenseProducts<float>(n, p, width);
        CheckDenseProducts<double>(n, p, width);
      }
    }
  }
}

TEST_P(KernelTest, DenseProductsMatchLoopsWhenTheyPrefetch) {
  CheckDenseProducts<float>(1100, 270, 3);
  CheckDenseProducts<double>(1100, 135, 3);
}

TEST_P(KernelTest, SplitColumnsGiveTheProductsOfTheirDoubles) {
  constexpr int kWidth = 7;
  for (const auto& [n, p] : {std::pair(17, 5), std::pair(1100, 135)}) {
    const PanelBuffer<double> x = Random<double>(p, n);
    PanelBuffer<float> high(p, n);
    PanelBuffer<float> low(p, n);
    std::vector<int> rows(n);
    std::iota(rows.begin(), rows.end(), 0);
    const kernels::Standardizer unchanged;
    std::vector<kernels::SplitColumn> columns(p);
    for (int j = 0; j < p; ++j) {
      const std::array<std::int64_t, 1> offset = {0};
      kernels::PackColumns(x[j], 1, rows, offset, &unchanged, std::array{high[j]}.data());
      kernels::PackRemainders(x[j], 1, rows, offset, &unchanged, std::array{low[j]}.data());
      columns[j] = {high[j], low[j]};
    }
    PanelBuffer<double> joined(1, n);
    kernels::Join(columns.back(), joined);
    for (int i = 0; i < n; ++i) ASSERT_NEAR(joined[0][i], x[p - 1][i], 0x1p-49);

    const PanelBuffer<double> b = Random<double>(kWidth, p);
    const PanelBuffer<double> r = Random<double>(kWidth, n);
    PanelBuffer<double> link(kWidth, n);
    PanelBuffer<double> gradient(kWidth, p);
    kernels::Multiply(columns, 0, b, link);
    kernels::Correlate(columns, 0, r, gradient);
    ExpectProducts<double>(x, b, link, r, gradient);
  }
}

TEST_P(KernelTest, TransposesGoThereAndBack) {
  for (const int length : {1, 3, 16, 131, 300}) {
    for (const int width : {1, 2, 3, 5, 9, 17}) {
      CheckTransposes<float>(length, width);
      CheckTransposes<double>(length, width);
    }
  }
}

TEST_P(KernelTest, InvertsAPositiveDefiniteMatrixAndRefusesAnother) {
  constexpr int kOrder = 19;
  PanelBuffer<double> matrix = PositiveDefinite(kOrder);
  PanelBuffer<double> inverse;
  inverse.CopyFrom(matrix);
  ASSERT_TRUE(kernels::InvertSymmetric(inverse));
  for (int a = 0; a < kOrder; ++a) {
    for (int b = 0; b < kOrder; ++b) {
      double sum = 0;
      for (int k = 0; k < kOrder; ++k) sum += matrix[a][k] * inverse[k][b];
      EXPECT_NEAR(sum, a == b ? 1 : 0, 1e-12);
    }
  }
  matrix[7][7] = -1;
  EXPECT_FALSE(kernels::InvertSymmetric(matrix));
}

TEST_P(KernelTest, AFactorSolvesAndInverts) {
  for (const int order : {1, 3, 16, 17, 45}) {
    const PanelBuffer<double> matrix = PositiveDefinite(order);
    PanelBuffer<double> factor;
    factor.CopyFrom(matrix);
    ASSERT_TRUE(kernels::Factor(factor));
    const PanelBuffer<double> right = Random<double>(order, 21);
    PanelBuffer<double> columns;
    columns.CopyFrom(right);
    kernels::SolveColumns(factor, columns);
    PanelBuffer<double> line(1, order);
    for (int a = 0; a < order; ++a) line[0][a] = right[a][0];
    kernels::SolveLine(factor, line.data);
    PanelBuffer<double> inverse(order, order);
    kernels::InvertFactor(factor, inverse);

    for (int a = 0; a < order; ++a) {
      for (int c = 0; c < right.length; ++c) {
        double product = 0;
        double solution = 0;
        for (int b = 0; b < order; ++b) {
          product += matrix[a][b] * columns[b][c];
          solution += inverse[std::max(a, b)][std::min(a, b)] * right[b][c];
        }
        ASSERT_NEAR(product, right[a][c], 1e-11) << order;
        ASSERT_NEAR(solution, columns[a][c], 1e-11) << order;
      }
      ASSERT_NEAR(line[0][a], columns[a][0], 1e-11) << order;
    }
  }
}

TEST_P(KernelTest, SoftmaxMatchesTheStandardLibraryAtAnySpread) {
  constexpr int kClasses = 3;
  constexpr int kRows = 300;
  const std::array<double, kClasses> shift = {0.5, -2, 0};
  const std::array<double, kClasses> further = {0.1, 0, -0.3};
  const std::array factors = {std::exp(further[0]), std::exp(further[1]), std::exp(further[2])};
  PanelBuffer<double> link = Random<double>(kClasses, kRows);
  PanelBuffer<double> y(kClasses, kRows);
  PanelBuffer<double> weights(1, kRows);
  for (int i = 0; i < kRows; ++i) {
    for (int m = 0; m < kClasses; ++m) link[m][i] *= std::pow(1000, i / double{kRows});
    y[i % kClasses][i] = 1;
    weights[0][i] = 1.0 / (i + 1);
  }
  PanelBuffer<double> probabilities(kClasses, kRows);
  PanelBuffer<double> residual(kClasses, kRows);
  PanelBuffer<double> likelihoods(1, kRows);
  const kernels::SoftmaxPanels panels = {link,          y,        weights.data,
                                         probabilities, residual, likelihoods.data};
  kernels::Exponentiate(panels, shift);
  std::array<double, kClasses> shares{};
  kernels::FindShares(panels, factors, shares.data());
  double loss = kernels::Normalize(panels, further, factors);

  for (int i = 0; i < kRows; ++i) {
    const auto own = [&](int m) {
      return static_cast<long double>(link[m][i] + shift[m]) + further[m];
    };
    const long double total = std::exp(own(0)) + std::exp(own(1)) + std::exp(own(2));
    loss += weights[0][i] * static_cast<double>(own(i % kClasses) - std::log(total));
    for (int m = 0; m < kClasses; ++m) {
      const auto p = static_cast<double>(std::exp(own(m)) / total);
      // The difference of two links is itself rounded.
      ASSERT_NEAR(probabilities[m][i], p, (4e-16 * (4 - std::log(p + 1e-300)) * p) + 1e-300);
      ASSERT_NEAR(residual[m][i], weights[0][i] * (y[m][i] - p), 1e-15);
      shares[m] -= weights[0][i] * p;
    }
  }
  EXPECT_NEAR(loss, 0, 1e-12);
  for (const double share : shares) EXPECT_NEAR(share, 0, 1e-14);
}

TEST_P(KernelTest, SoftmaxCurvatureKeepsItsDigitsWhenOneClassIsAllButCertain) {
  constexpr double kRare = 1e-9;
  PanelBuffer<float> probabilities(2, 1);
  PanelBuffer<float> weights(1, 1);
  PanelBuffer<float> link(2, 1);
  probabilities[0][0] = 1 - kRare;
  probabilities[1][0] = kRare;
  weights[0][0] = 1;
  link[0][0] = 3;
  link[1][0] = 1;
  kernels::ApplySoftmaxCurvature(probabilities, weights.data, link);
  EXPECT_NEAR(link[0][0], 2 * kRare, 1e-5 * kRare);
  EXPECT_NEAR(link[1][0], -2 * kRare, 1e-5 * kRare);
}

INSTANTIATE_TEST_SUITE_P(Targets, KernelTest, testing::ValuesIn(SimdTargets()),
                         [](const auto& info) { return info.param; });

}  // namespace
}  // namespace grouppath::solver
