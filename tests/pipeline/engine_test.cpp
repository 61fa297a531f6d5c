#include "subfield/pipeline/batch.h"
#include "subfield/pipeline/job_runner.h"
#include "subfield/pipeline/summary.h"
#include "toy_stages.h"

namespace subfield {
namespace {

/// The names of the stages that were computed, sorted.
std::string computed(const Job& job, const RunOptions& options = {}) {
  create_folder(job.folder);
  std::string names;
  const JobResult result = run_job(job, make_plan(job, options), 2, [&](const Event& event) {
    if (event.kind == Event::Kind::computed) names += job.stages[event.stage].name;
  });
  EXPECT_EQ(result.error, "");
  std::sort(names.begin(), names.end());
  return names;
}

int failures_of_batch(const JobList& jobs, double time_limit = 0) {
  Progress progress(static_cast<int>(jobs.size()), true);
  EXPECT_EQ(run_batch(jobs, {.jobs = 2, .memory = 1e12, .time_limit = time_limit}, progress).signal, 0);
  return progress.finish();
}

TEST(Engine, ComputesOnlyWhatAChangeReaches) {
  const Scratch scratch;
  scratch.write("x.txt", "4");
  const Job job = toy_jobs(scratch)[0];
  EXPECT_EQ(computed(job, {.until = "b"}), "ab");
  EXPECT_EQ(computed(job), "c");
  EXPECT_EQ(metric_of(read_record(job.file_of(2)), "value"), 1.25);
  EXPECT_EQ(computed(toy_jobs(scratch, "amount = 1  # the default")[0]), "");
  EXPECT_EQ(computed(job, {.force = {"b"}}), "b");
  const Job changed = toy_jobs(scratch, "amount = 2")[0];
  EXPECT_EQ(make_plan(changed, {}).reasons, (Words{"", "parameter amount changed to 2", "its input \"b\" changed"}));
  EXPECT_EQ(computed(changed), "bc");
  scratch.write("x.txt", "5");
  EXPECT_EQ(computed(changed), "abc");
}

TEST(Engine, StoresNoResultUnderTheKeyOfOtherBytes) {
  const Scratch scratch;
  const Path input = scratch.write("x.txt", "4");
  const Job job = toy_jobs(scratch)[0];
  create_folder(job.folder);
  const Plan plan = make_plan(job, {});
  EXPECT_FALSE(files_have_changed(job, plan, 0));
  write_file(input, "5");
  EXPECT_THAT(run_job(job, plan, 1, [](const Event&) {}).error, HasSubstr("keeps changing"));
  EXPECT_FALSE(exists(job.file_of(0)));
  // Nor is it trusted once the edit is undone, as the stage may have read it in between.
  write_file(input, "4");
  EXPECT_TRUE(files_have_changed(job, plan, 0));
}

TEST(Engine, KeysHashTheContentOfFilesAndNotTheirPaths) {
  const Scratch scratch;
  scratch.write("x.txt", "4");
  const auto key_with = [&](const std::string& name, const std::string& content) {
    scratch.write(name, content);
    return make_plan(toy_jobs(scratch, "table = \"" + name + "\"")[0], {}).identities[2].key;
  };
  EXPECT_EQ(key_with("one.dat", "same"), key_with("other/two.dat", "same"));
  EXPECT_NE(key_with("one.dat", "same"), key_with("one.dat", "different"));
}

TEST(Engine, RecomputesAFileThatProvesDamagedWhenItIsRead) {
  const Scratch scratch;
  scratch.write("x.txt", "4");
  const Job job = toy_jobs(scratch)[0];
  computed(job);
  const auto sealed_at = last_write_time(job.file_of(0));
  std::fstream(job.file_of(0)).seekp(300).put('\x55');
  last_write_time(job.file_of(0), sealed_at);  // As a failing disk would leave it.
  EXPECT_EQ(computed(job, {.force = {"c"}}), "ac");
}

TEST(Batch, ACrashAHangAndExhaustedMemoryEachFailOneJob) {
  const Scratch scratch;
  for (const char* content : {"crash", "hang", "exhaust", "2"}) scratch.write(std::string(content) + ".txt", content);
  EXPECT_EQ(failures_of_batch(toy_jobs(scratch), 2), 3);
  const std::vector<JobSummary> jobs = summarize(scratch / "out");
  EXPECT_EQ(jobs[0].metrics.at("c.value").number(0), 1.5);
  EXPECT_THAT(jobs[1].status.error, HasSubstr("stage \"a\": its process crashed with signal 11"));
  EXPECT_THAT(jobs[2].status.error, HasSubstr("out of memory"));
  EXPECT_THAT(jobs[3].status.error, HasSubstr("time limit of 2 s"));
}

TEST(Batch, AWorkerThatEndsQuietlyHasNotSucceeded) {
  const Scratch scratch;
  scratch.write("x.txt", "quit");
  EXPECT_EQ(failures_of_batch(toy_jobs(scratch)), 1);
  EXPECT_THAT(summarize(scratch / "out")[0].status.error, HasSubstr("before it was done"));
}

TEST(Batch, ASweepComputesAnUnaffectedStageOnce) {
  const Scratch scratch;
  scratch.write("x.txt", "4");
  const JobList jobs = toy_jobs(scratch, "[sweep]\n\"b.amount\" = [2, 3, 4]");
  EXPECT_EQ(failures_of_batch(jobs), 0);
  for (const Job& job : {jobs[1], jobs[2]}) {
    EXPECT_THAT(read_file(job.folder / "job.log"), HasSubstr("a: reused"));
    EXPECT_EQ(read_file(job.file_of(0)), read_file(jobs[0].file_of(0)));
  }
}

}  // namespace
}  // namespace subfield
