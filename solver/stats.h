#pragma once
#ifdef GP_STATS
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
struct Stats {
  std::map<std::string, double> m;
  ~Stats() {
    for (auto& [k, v] : m) fprintf(stderr, "%s=%.0f ", k.c_str(), v);
    fprintf(stderr, "\n");
  }
};
inline Stats g_stats;
#define STAT(k, v)                     \
  do {                                 \
    static double& r_ = g_stats.m[#k]; \
    r_ += (v);                         \
  } while (0)
#define TUNE(k, d)                                          \
  ([] {                                                     \
    static double v_ = getenv(#k) ? atof(getenv(#k)) : (d); \
    return v_;                                              \
  }())
#define TRACE(...)                                       \
  do {                                                   \
    if (TUNE(GP_TRACE, 0)) fprintf(stderr, __VA_ARGS__); \
  } while (0)
#else
#define STAT(k, v)
#define TUNE(k, d) (d)
#define TRACE(...)
#endif
