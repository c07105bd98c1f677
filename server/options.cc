#include "server/options.h"

#include <filesystem>
#include <initializer_list>

#include "absl/strings/str_format.h"

namespace grouppath::server {

absl::Status ValidateServerOptions(const ServerOptions& options) {
  struct Range {
    const char* flag;
    double value;
    double least;
    double most;
  };
  const Limits& limits = options.limits;
  for (const Range& range : std::initializer_list<Range>{
           {"--workers", 1.0 * options.workers, 0, 1024},
           {"--memory", 1.0 * options.memory_bytes, 0, 1e15},
           {"--max-upload", 1.0 * limits.sizes.max_upload_bytes, 1, 1e15},
           {"--max-rows", 1.0 * limits.sizes.max_rows, 1, 2e9},
           {"--max-columns", 1.0 * limits.sizes.max_features, 1, 2e9},
           {"--max-folds", 1.0 * limits.sizes.max_folds, 2, 1e6},
           {"--max-fit-seconds", limits.max_fit_seconds, 0.001, 1e9},
           {"--max-ranks", 1.0 * limits.max_ranks, 0, kMaxRanks},
           {"--max-queued", 1.0 * limits.max_queued, 1, 1e6},
           {"--max-queued-per-tenant", 1.0 * limits.max_queued_per_tenant, 1, 1e6},
           {"--max-watchers-per-tenant", 1.0 * limits.max_watchers_per_tenant, 1, 1e4},
           {"--max-workers-per-tenant", 1.0 * limits.max_workers_per_tenant, 0, 1024},
           {"--max-calls-per-tenant", 1.0 * limits.max_calls_per_tenant, 1, kMaxCalls},
           {"--max-memory-per-tenant", 1.0 * limits.max_memory_per_tenant, 0, 1e15},
           {"--idle-seconds", limits.idle_seconds, 0.01, 1e6},
           {"--max-stored-per-tenant", 1.0 * limits.max_stored_per_tenant, 1, 1e18},
           {"--lease-seconds", options.lease_seconds, 0.3, 3600},
           {"--drain-seconds", options.drain_seconds, 0, 1e6},
           {"--heartbeat-seconds", options.heartbeat_seconds, 0.01, 3600},
           {"--outage-seconds", options.outage_seconds, 0, 1e6},
           {"--keep-fits-days", options.keep_fits_days, 0.001, 1e5}}) {
    if (range.value >= range.least && range.value <= range.most) continue;
    return absl::InvalidArgumentError(
        absl::StrFormat("%s is %.15g, but must be between %.15g and %.15g", range.flag, range.value,
                        range.least, range.most));
  }
  if (options.store.empty()) {
    return absl::InvalidArgumentError("--store is empty, but must name a file or a database");
  }
  for (const auto& [flag, folder] : {std::pair("--data-root", options.data_root),
                                     std::pair("--rank-folder", options.rank_folder)}) {
    if (std::error_code ignored; !folder.empty() && !std::filesystem::is_directory(folder, ignored))
      return absl::InvalidArgumentError(
          absl::StrFormat("%s is %s, which is not a folder", flag, folder));
  }
  if (options.launcher.find_first_not_of(' ') == std::string::npos) {
    return absl::InvalidArgumentError("--launcher is empty, but must name a program");
  }
  if (options.read_any_file && (!options.data_root.empty() || options.allow_anonymous)) {
    return absl::InvalidArgumentError(
        "--read-any-file cannot go with --data-root or --allow-anonymous");
  }
  if (options.tls_cert.empty() != options.tls_key.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key must be given together");
  }
  if (!options.tls_client_ca.empty() && options.tls_cert.empty()) {
    return absl::InvalidArgumentError("--tls-client-ca needs --tls-cert and --tls-key");
  }
  return absl::OkStatus();
}

}  // namespace grouppath::server
