// Times the solver on benchmark cases, and prints a line of name=value pairs for each.

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <functional>
#include <ios>
#include <iostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "bench/drivers/case_file.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/simd.h"
#include "model/common/status_macros.h"

ABSL_FLAG(int, threads, 1, "Threads within the fit");
ABSL_FLAG(std::string, target, "", "The SIMD target; by default the best");
ABSL_FLAG(std::string, algorithm, "auto", "auto or blockwise");
ABSL_FLAG(double, tolerance, 1e-6, "The gap to reach");
ABSL_FLAG(int, repeats, 1, "The most runs, of which the median time is printed");
ABSL_FLAG(double, budget, 1e9, "Seconds after which no further run starts");
ABSL_FLAG(std::string, path, "", "A file to write the path to");
ABSL_FLAG(bool, points, false, "Also prints a line for each point");
ABSL_FLAG(bool, list_targets, false, "Prints the SIMD targets of this CPU, best first");

namespace grouppath::bench {
namespace {

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

// Unlike getrusage, this does not count what the parent held before exec.
std::int64_t ResidentBytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != field) {
  }
  std::int64_t kibibytes = 0;
  status >> kibibytes;
  return kibibytes * 1024;
}

// Writes the path if asked to, and describes it.
absl::StatusOr<std::string> Describe(std::span<const solver::PathPoint> path) {
  const std::int64_t peak_bytes = ResidentBytes("VmHWM:");
  std::int64_t iterations = 0;
  double worst_gap = 0;
  for (const solver::PathPoint& point : path) {
    iterations += point.iterations;
    worst_gap = std::max(worst_gap, point.gap);
    if (absl::GetFlag(FLAGS_points)) {
      absl::PrintF("  %3d lambda=%.4e support=%-5d iterations=%-4d gap=%.1e seconds=%.6f\n",
                   point.index, point.lambda, point.coefficients.support.size(), point.iterations,
                   point.gap, point.seconds);
    }
  }
  const std::vector<double> numbers = EncodePath(path);
  const std::string_view bytes(reinterpret_cast<const char*>(numbers.data()),
                               numbers.size() * sizeof(double));
  if (const std::string file = absl::GetFlag(FLAGS_path); !file.empty()) {
    std::ofstream out(file, std::ios::binary);
    if (!(out << bytes << std::flush)) return absl::InternalError("cannot write " + file);
  }
  return absl::StrFormat(
      "iterations=%-6d worst_gap=%.1e unconverged=%d support=%-5d peak_bytes=%d digest=%08x",
      iterations, worst_gap, std::ranges::count(path, false, &solver::PathPoint::converged),
      path.back().coefficients.support.size(), peak_bytes,
      static_cast<std::uint32_t>(std::hash<std::string_view>()(bytes)));
}

absl::Status TimeCase(const std::string& file) {
  ASSIGN_OR_RETURN(Case problem, ReadCase(file));
  solver::PathOptions& options = problem.options;
  options.threads = absl::GetFlag(FLAGS_threads);
  options.tolerance = absl::GetFlag(FLAGS_tolerance);
  if (const std::string algorithm = absl::GetFlag(FLAGS_algorithm); algorithm == "blockwise") {
    options.algorithm = solver::Algorithm::kBlockwise;
  } else if (algorithm != "auto") {
    return absl::InvalidArgumentError("--algorithm must be auto or blockwise");
  }

  const std::int64_t data_bytes = ResidentBytes("VmRSS:");
  std::vector<solver::PathPoint> path;
  std::vector<double> wall;
  std::vector<double> cpu;
  double spent = 0;
  const auto repeats = static_cast<std::size_t>(std::max(absl::GetFlag(FLAGS_repeats), 1));
  while (wall.empty() || (wall.size() < repeats && spent < absl::GetFlag(FLAGS_budget))) {
    path.clear();
    const std::clock_t cpu_start = std::clock();
    const auto start = std::chrono::steady_clock::now();
    const absl::StatusOr<solver::PathSummary> summary = solver::FitPath(
        View(problem), options, [&](const solver::PathPoint& point) { path.push_back(point); });
    wall.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    cpu.push_back(static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC);
    if (!summary.ok()) return summary.status();
    spent += wall.back();
  }

  ASSIGN_OR_RETURN(const std::string description, Describe(path));
  absl::PrintF(
      "%-34s seconds=%-9.6f cpu_seconds=%-9.6f runs=%d %s data_bytes=%d estimate_bytes=%d\n",
      std::filesystem::path(file).stem().string(), Median(wall), Median(cpu), wall.size(),
      description, data_bytes, solver::EstimateMemory(View(problem), options));
  std::cout.flush();
  return absl::OkStatus();
}

absl::Status Run(std::span<char* const> files) {
  if (absl::GetFlag(FLAGS_list_targets)) {
    for (const std::string& target : solver::SimdTargets()) std::cout << target << '\n';
  }
  if (const std::string target = absl::GetFlag(FLAGS_target); !target.empty()) {
    RETURN_IF_ERROR(solver::SelectSimdTarget(target));
  }
  for (const char* file : files) RETURN_IF_ERROR(TimeCase(file));
  return absl::OkStatus();
}

}  // namespace
}  // namespace grouppath::bench

int main(int argc, char** argv) {
  absl::SetProgramUsageMessage("[FLAGS] CASE…, where `bench/run cases FOLDER` writes the cases");
  const std::vector<char*> arguments = absl::ParseCommandLine(argc, argv);
  const absl::Status status = grouppath::bench::Run(std::span(arguments).subspan(1));
  if (!status.ok()) std::cerr << status.message() << '\n';
  return status.ok() ? 0 : 1;
}
