// grouppath_bench_load FILE TARGET [--transpose] prints the seconds from a file to a fit's data.

#include <chrono>
#include <iostream>

#include "tables/observations.h"

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cerr << "Usage: grouppath_bench_load FILE TARGET [--transpose]\n";
    return 2;
  }
  const auto start = std::chrono::steady_clock::now();
  const auto read =
      grouppath::tables::ReadForFit({.x_path = argv[1], .targets = {argv[2]}},
                                    grouppath::v1::FAMILY_UNSPECIFIED, {.transpose = argc > 3});
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  if (!read.ok()) {
    std::cerr << read.status().message() << '\n';
    return 1;
  }
  std::cout << "seconds=" << seconds.count() << '\n';
}
