#include <gtest/gtest.h>

#include <map>

#include "core/base/system/resources.hpp"
#include "core/base/threads.hpp"
#include "tests/support/temp_folder.hpp"

namespace tessera {
namespace {

TEST(CgroupMemory, IsTheTightestOnTheWayUp) {
  const TempFolder root;
  root.write("proc/self/cgroup", "0::/job/step\n");
  root.write("sys/fs/cgroup/job/step/memory.max", "max\n");
  EXPECT_EQ(cgroup_memory(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/job/memory.max", "6000000000\n");
  EXPECT_EQ(cgroup_memory(root.path()), 6'000'000'000);
  root.write("proc/self/cgroup", "4:memory:/job\n");
  root.write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "1000\n");
  EXPECT_EQ(cgroup_memory(root.path()), 1000);
}

TEST(CgroupSpareThreads, AreTheFewestOnTheWayUp) {
  const TempFolder root;
  root.write("proc/self/cgroup", "0::/job/step\n");
  root.write("sys/fs/cgroup/job/step/pids.max", "max\n");
  EXPECT_EQ(cgroup_spare_threads(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/job/pids.max", "10\n");
  root.write("sys/fs/cgroup/job/pids.current", "7\n");
  EXPECT_EQ(cgroup_spare_threads(root.path()), 3);
}

TEST(CgroupQuota, IsTheTightestOnTheWayUp) {
  struct Case {
    std::string groups;
    std::map<std::string, std::string> files;
    std::optional<int> cores;
  };
  const std::vector<Case> cases{
      {"0::/\n", {{"cpu.max", "max 100000\n"}}, std::nullopt},
      {"0::/\n", {{"cpu.max", "150000 100000\n"}}, 2},
      {"0::/\n", {{"cpu.max", "1000 100000\n"}}, 1},
      {"0::/pod/job\n", {{"pod/cpu.max", "300000 100000\n"}, {"pod/job/cpu.max", "800000 100000\n"}}, 3},
      {"4:cpu,cpuacct:/docker/1f\n",
       {{"cpu/cpu.cfs_quota_us", "400000"}, {"cpu/cpu.cfs_period_us", "100000"}},
       4},
      {"4:cpu:/\n", {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}}, std::nullopt},
      {"3:cpuset:/a\n",
       {{"cpu/a/cpu.cfs_quota_us", "100"}, {"cpu/a/cpu.cfs_period_us", "100"}},
       std::nullopt},
      {"", {}, std::nullopt}};
  for (const Case& each : cases) {
    const TempFolder root;
    root.write("proc/self/cgroup", each.groups);
    for (const auto& [name, content] : each.files) root.write("sys/fs/cgroup/" + name, content);
    EXPECT_EQ(cgroup_quota(root.path()), each.cores) << each.groups;
  }
}

}  // namespace
}  // namespace tessera
