#include "server/runtime/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"

namespace grouppath::server {
namespace {

namespace fs = std::filesystem;

// A missing file, "max" and -1 all read as a number under 1, which means no limit.
void ApplyGroup(const fs::path& group, Machine& machine) {
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    std::int64_t bytes = 0;
    std::ifstream(group / name) >> bytes;
    if (bytes > 0) machine.memory_bytes = std::min(machine.memory_bytes, bytes);
  }
  std::int64_t quota = 0;
  std::int64_t period = 0;
  std::ifstream(group / "cpu.max") >> quota >> period;
  std::ifstream(group / "cpu.cfs_quota_us") >> quota;
  std::ifstream(group / "cpu.cfs_period_us") >> period;
  if (quota > 0 && period > 0) {
    machine.cores = std::clamp<std::int64_t>(quota / period, 1, machine.cores);
  }
}

}  // namespace

Machine MeasureMachine() {
  Machine host{.cores = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)),
               .memory_bytes = std::int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE)};
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) host.cores = CPU_COUNT(&allowed);
  return ApplyControlGroups(host, "/proc/self/cgroup", "/sys/fs/cgroup");
}

Machine ApplyControlGroups(Machine host, const fs::path& membership, const fs::path& mount) {
  std::ifstream lines(membership);
  for (std::string line; std::getline(lines, line);) {
    // NUMBER:CONTROLLERS:PATH, with no controllers in version 2.
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    fs::path group = mount / fields[1];
    ApplyGroup(group, host);
    for (const fs::path& step : fs::path(fields[2]).relative_path()) {
      group /= step;
      ApplyGroup(group, host);
    }
  }
  return host;
}

}  // namespace grouppath::server
