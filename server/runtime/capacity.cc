#include "server/runtime/capacity.h"

#include <sys/resource.h>

#include <algorithm>

namespace grouppath::server {
namespace {

constexpr std::int64_t kMebibyte = 1 << 20;

// Shares of the memory, in percent.
constexpr int kFitShare = 50;
constexpr int kSpareFitShare = 4;
constexpr int kLargestDataShare = 25;
constexpr int kModelCacheShare = 20;
constexpr int kDatasetCacheShare = 5;
constexpr int kLegendCacheShare = 2;
constexpr int kConnectionShare = 8;
// Holds the largest data set beside the largest model and the caches' other contents.
constexpr int kTenantShare = 60;
constexpr int kHeadroomShare = 6;

// The code, the libraries and the store's connections, of a replica at rest.
constexpr std::int64_t kProcessBytes = 32 * kMebibyte;
// With less, a server with a tiny --memory could not take even small requests.
constexpr std::int64_t kLeastBudgetBytes = 64 * kMebibyte;
// A thread's stack, and the buffers of TLS and of gRPC.
constexpr std::int64_t kConnectionBytes = 96 << 10;
constexpr int kLeastWindowBytes = 64 << 10;
constexpr std::int64_t kCallBytesBesideWindow = 64 << 10;

// For the store, the log, gRPC's own use, and files that are read for a moment.
constexpr std::int64_t kOtherDescriptors = 96;
// The caller's socket, and both ends of the relay's.
constexpr int kDescriptorsPerGrpcConnection = 3;
// Enough for a tenant's watchers behind nginx, which opens a connection for each call.
constexpr std::int64_t kLeastGrpcConnections = 512;

void PlanConnections(std::int64_t bytes, std::int64_t descriptors, Capacity& capacity) {
  // Under a limit too low to work with, the listeners report that they cannot accept.
  const std::int64_t spare = std::max<std::int64_t>(descriptors - kOtherDescriptors, 32);
  capacity.http_connections = std::min<std::int64_t>(2 * kMaxHttpStreams, spare / 4);
  capacity.grpc_connections = std::min(
      std::clamp<std::int64_t>(bytes / kConnectionBytes, kLeastGrpcConnections, 4 * kMaxCalls),
      (spare - capacity.http_connections) / kDescriptorsPerGrpcConnection);
}

}  // namespace

Capacity PlanCapacity(const ServerOptions& options, std::int64_t descriptors) {
  // An embedded service does one thing at a time, which may have all of the memory.
  const auto share = [&](int percent) {
    return options.embedded ? options.memory_bytes : options.memory_bytes / 100 * percent;
  };
  Capacity capacity{.fit_bytes = share(kFitShare),
                    .largest_data_bytes = share(kLargestDataShare),
                    .model_cache_bytes = share(kModelCacheShare),
                    .dataset_cache_bytes = share(kDatasetCacheShare),
                    .legend_cache_bytes = share(kLegendCacheShare)};
  PlanConnections(share(kConnectionShare), descriptors, capacity);

  Memory::Sizes& sizes = capacity.memory;
  if (options.embedded) {
    capacity.window_bytes = kLeastWindowBytes;
    sizes.own = sizes.per_tenant = std::int64_t{1} << 60;
    return capacity;
  }
  capacity.spare_fit_bytes = share(kSpareFitShare);
  sizes.headroom = share(kHeadroomShare);
  // Full caches alone must never borrow, or the largest fit could not start.
  sizes.own =
      std::max({share(100 - kFitShare - kSpareFitShare - kConnectionShare) - kProcessBytes,
                kLeastBudgetBytes,
                share(kModelCacheShare + kDatasetCacheShare + kLegendCacheShare + kHeadroomShare)});
  sizes.per_tenant = options.limits.max_memory_per_tenant > 0
                         ? options.limits.max_memory_per_tenant
                         : std::max(share(kTenantShare), kLeastBudgetBytes);
  // An upload moves a window in each round trip. A tenant's calls, by default a quarter of all,
  // take about a quarter of its memory. The least is HTTP/2's default, and the most holds an
  // upload's part.
  capacity.window_bytes =
      std::clamp<std::int64_t>(sizes.per_tenant / kMaxCalls, kLeastWindowBytes, 2 * kMebibyte);
  capacity.call_bytes = capacity.window_bytes + kCallBytesBesideWindow;
  return capacity;
}

std::int64_t RaiseDescriptorLimit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit raised{.rlim_cur = limit.rlim_max, .rlim_max = limit.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) limit = raised;
  return static_cast<std::int64_t>(std::min<rlim_t>(limit.rlim_cur, 1 << 30));
}

}  // namespace grouppath::server
