// The cores and memory that this process may use.

#ifndef GROUPPATH_SERVER_RUNTIME_MACHINE_H_
#define GROUPPATH_SERVER_RUNTIME_MACHINE_H_

#include <cstdint>
#include <filesystem>

namespace grouppath::server {

struct Machine {
  int cores = 1;
  std::int64_t memory_bytes = 0;
};

// The host's resources, narrowed by the CPU affinity and by the control groups.
Machine MeasureMachine();

// Narrows `host` by the limits, of either version, on the control groups that `membership` lists in
// the form of /proc/self/cgroup, and on their ancestors. `mount` is where the groups are.
Machine ApplyControlGroups(Machine host, const std::filesystem::path& membership,
                           const std::filesystem::path& mount);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_MACHINE_H_
