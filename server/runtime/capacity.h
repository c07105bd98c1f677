// How a replica divides its memory and its descriptors. "Sizing" in docs/operations.md explains it.

#ifndef SERVER_RUNTIME_CAPACITY_H_
#define SERVER_RUNTIME_CAPACITY_H_

#include <cstdint>

#include "server/options.h"
#include "server/runtime/memory.h"

namespace grouppath::server {

struct Capacity {
  // For running fits. They lend what they do not use to the budget of all else.
  std::int64_t fit_bytes = 0;
  // For a small fit that runs beside them.
  std::int64_t spare_fit_bytes = 0;
  Memory::Sizes memory;

  // The most that one data set or assessment may take, and that the caches keep.
  std::int64_t largest_data_bytes = 0;
  std::int64_t model_cache_bytes = 0;
  std::int64_t dataset_cache_bytes = 0;
  std::int64_t legend_cache_bytes = 0;

  // What a gRPC caller may send on a call before the server has asked for it.
  int window_bytes = 0;
  // What every open call is charged: its window, its thread's stack, and small messages.
  std::int64_t call_bytes = 0;

  int grpc_connections = 0;
  int http_connections = 0;
};

// `options` has its memory filled in. The process may open `descriptors` files.
Capacity PlanCapacity(const ServerOptions& options, std::int64_t descriptors);

// Raises the process's soft limit on open files to the hard one, and returns it.
std::int64_t RaiseDescriptorLimit();

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_CAPACITY_H_
