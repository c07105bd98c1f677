// Prints the dense products' speed as a share of this core's own limits, for each vector target.

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <limits>
#include <string>
#include <vector>

#include "bench/kernels/limits.h"
#include "grouppath/simd.h"
#include "solver/kernels/dense_products.h"

namespace grouppath::bench {
namespace {

using solver::PanelBuffer;

// The best time of many calls, since anything else on the machine can only add to it.
template <typename Body>
double BestSeconds(const Body& body) {
  using Clock = std::chrono::steady_clock;
  const auto end = Clock::now() + std::chrono::milliseconds(200);
  double best = std::numeric_limits<double>::infinity();
  for (int calls = 0; calls < 5 || Clock::now() < end; ++calls) {
    const auto start = Clock::now();
    body();
    best = std::min(best, std::chrono::duration<double>(Clock::now() - start).count());
  }
  return best;
}

struct Limits {
  double double_flops = 0;
  double bytes_per_second = 0;
};

Limits MeasureLimits() {
  double operations = 0;
  const double spin = BestSeconds([&] { operations = SpinMultiplyAdds(); });
  PanelBuffer<double> memory(1, 32 << 20);
  const std::span<const double> values(memory.data, memory.length);
  const double read = BestSeconds([&] { memory.data[0] = ReadThrough(values); });
  return {operations / spin, static_cast<double>(values.size_bytes()) / read};
}

struct Shape {
  int rows = 0;
  int columns = 0;
  int responses = 0;
  bool in_cache = true;
};

template <typename T>
void Report(const Shape& shape, const Limits& limits) {
  PanelBuffer<T> z(shape.columns, shape.rows);
  PanelBuffer<T> by_row(shape.responses, shape.rows);
  PanelBuffer<T> by_column(shape.responses, shape.columns);
  std::vector<const T*> columns(shape.columns);
  for (int j = 0; j < shape.columns; ++j) columns[j] = z[j];

  const double entries = static_cast<double>(shape.rows) * shape.columns;
  const double flops = 2 * entries * shape.responses;
  const double bytes = entries * sizeof(T);
  const double fma_floor = flops / (limits.double_flops * sizeof(double) / sizeof(T));
  const double memory_floor = shape.in_cache ? 0 : bytes / limits.bytes_per_second;
  const auto print = [&](const char* kernel, double seconds) {
    std::printf("| %s | %s | %d × %d × %d | %.0f | %.1f | %.0f%% of %s |\n", kernel,
                sizeof(T) == 4 ? "float" : "double", shape.rows, shape.columns, shape.responses,
                flops / seconds / 1e9, bytes / seconds / 1e9,
                100 * std::max(fma_floor, memory_floor) / seconds,
                fma_floor > memory_floor ? "FMA peak" : "bandwidth");
  };
  print("Z B", BestSeconds([&] { solver::kernels::Multiply(columns, 0, by_column, by_row); }));
  print("Zᵀ R", BestSeconds([&] { solver::kernels::Correlate(columns, 0, by_row, by_column); }));
}

}  // namespace
}  // namespace grouppath::bench

int main(int argc, char** argv) {
  const bool quick = argc > 1 && std::string(argv[1]) == "--quick";
  using grouppath::bench::Shape;
  for (const std::string& target : grouppath::solver::SimdTargets()) {
    if (target == "portable" || !grouppath::solver::SelectSimdTarget(target).ok()) continue;
    const auto limits = grouppath::bench::MeasureLimits();
    std::printf("\n%s: FMA peak %.1f GFLOP/s in double, memory %.1f GB/s\n\n", target.c_str(),
                limits.double_flops / 1e9, limits.bytes_per_second / 1e9);
    std::puts("| kernel | type | n × p × M | GFLOP/s | GB/s | share |\n|---|---|---|---|---|---|");
    for (const Shape& shape : {Shape{200, 400, 10}, Shape{100, 120, 5},
                               Shape{200, 200'000, 10, false}, Shape{50'000, 800, 10, false}}) {
      if (quick && !shape.in_cache) continue;
      grouppath::bench::Report<float>(shape, limits);
      grouppath::bench::Report<double>(shape, limits);
    }
  }
}
