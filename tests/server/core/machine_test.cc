#include "server/runtime/machine.h"

#include <map>
#include <string>

#include "tests/server/kit/expect.h"
#include "tests/server/kit/sandbox.h"

namespace grouppath::server {
namespace {

std::pair<int, std::int64_t> Narrowed(const std::string& membership,
                                      const std::map<std::string, std::string>& files) {
  const Sandbox sandbox;
  for (const auto& [name, text] : files) sandbox.Write("groups/" + name, text);
  const Machine machine =
      ApplyControlGroups({.cores = 64, .memory_bytes = 9000}, sandbox.Write("cgroup", membership),
                         sandbox.Path("groups"));
  return {machine.cores, machine.memory_bytes};
}

TEST(MachineTest, TheTightestAncestorCountsInVersionTwo) {
  EXPECT_THAT(Narrowed("0::/pod/box\n", {{"pod/memory.max", "500\n"},
                                         {"pod/cpu.max", "max 100000\n"},
                                         {"pod/box/memory.max", "max\n"},
                                         {"pod/box/cpu.max", "250000 100000\n"}}),
              testing::Pair(2, 500));
}

TEST(MachineTest, AVersionOneContainerSeesItsGroupAtTheRoot) {
  EXPECT_THAT(Narrowed("4:memory:/docker/id\n2:cpu,cpuacct:/docker/id\n",
                       {{"memory/memory.limit_in_bytes", "700\n"},
                        {"cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
                        {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"}}),
              testing::Pair(1, 700));
}

TEST(MachineTest, WithoutLimitsItIsTheHost) {
  EXPECT_THAT(
      Narrowed("4:memory:/\n2:cpu:/\n", {{"memory/memory.limit_in_bytes", "9223372036854771712\n"},
                                         {"cpu/cpu.cfs_quota_us", "-1\n"},
                                         {"cpu/cpu.cfs_period_us", "100000\n"}}),
      testing::Pair(64, 9000));
}

}  // namespace
}  // namespace grouppath::server
