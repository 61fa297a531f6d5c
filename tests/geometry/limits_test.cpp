#include "subfield/geometry/runtime/limits.h"

#include <cmath>

#include "support/checks.h"

namespace subfield {
namespace {

TEST(Limits, TheLeastLimitOnTheWayToTheCgroupHolds) {
  const Scratch scratch;
  scratch.write("fs/slurm/memory.max", "max\n");
  scratch.write("fs/slurm/job_7/memory.max", "4000000000\n");
  scratch.write("fs/slurm/job_7/step_0/memory.max", "9000000000\n");
  scratch.write("fs/slurm/job_8/memory.max", "1000\n");
  scratch.write("fs/memory/job_7/memory.limit_in_bytes", "5000\n");
  const auto limit = [&](const std::string& lines) {
    return cgroup_memory_limit(scratch.write("cgroup", lines), scratch / "fs");
  };
  EXPECT_EQ(limit("0::/slurm/job_7/step_0\n"), 4e9);
  EXPECT_EQ(limit("5:cpu:/slurm/job_8\n4:memory:/job_7/step_0\n0::/\n"), 5000);
  EXPECT_TRUE(std::isinf(limit("0::/slurm\n")));
  scratch.write("fs/memory.max", "70000\n");
  EXPECT_EQ(limit("0::/\n"), 70000);
}

}  // namespace
}  // namespace subfield
