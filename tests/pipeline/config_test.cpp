#include <fmt/format.h>

#include "subfield/pipeline/dag.h"
#include "toy_stages.h"

namespace subfield {
namespace {

std::string refusal(const std::string& text, const Words& overrides = {}) {
  return error_of([&] { return parse_config("toy.toml", text, toy_registry(), overrides); });
}

Words names_of(const JobList& jobs) {
  Words names(jobs.size());
  for (std::size_t i = 0; i < jobs.size(); ++i) names[i] = jobs[i].name;
  return names;
}

TEST(Config, OrdersStagesAndMatchesInputsByKind) {
  const Config config = parse_config("toy.toml", toy_config, toy_registry());
  EXPECT_EQ(config.stages[2].name, "c");
  EXPECT_EQ(config.stages[2].inputs, (std::vector{1, 0}));
  EXPECT_THAT(to_dot(config.stages), HasSubstr("\"a\" -> \"b\";"));
}

TEST(Config, ErrorsHaveTheirLineAndASuggestion) {
  const std::string base = toy_config;
  EXPECT_EQ(refusal(base + "amout = 2"), R"(toy.toml:10: stage "b" has no parameter "amout"; did you mean "amount"?)");
  EXPECT_EQ(refusal(base + "amount = 12"),
            R"(toy.toml:10: stage "b": amount is 12, but must be an integer from 0 to 9)");
  EXPECT_THAT(refusal(base + "amount = \"2\""), HasSubstr("must be an integer"));
  EXPECT_THAT(refusal(base + "amount = 1,5"), HasSubstr("decimal comma"));
  EXPECT_THAT(refusal("ouput = \"x\"\n" + base),
              HasSubstr(R"(toy.toml:1: there is no key "ouput"; did you mean "output"?)"));
  EXPECT_THAT(refusal(base + "[stages.d]\ntype = \"ad\""),
              HasSubstr(R"(:11: there is no stage type "ad"; did you mean "add"?)"));
  EXPECT_THAT(refusal(base + "[stages.d]\ntype = \"add\"\ninput = \"d\""),
              HasSubstr(":12: stage \"d\" is in a cycle: d needs d"));
  EXPECT_THAT(refusal(base + "[stages.d]\ntype = \"divide\"\ninput = [\"a\", \"c\"]"),
              HasSubstr(R"(:12: stage "d" needs an input of the kind "sum")"));
  EXPECT_THAT(refusal(base + "[sweep]\n\"b.amount\" = [1, 10]"), HasSubstr(":11: stage \"b\": amount is 10"));
  EXPECT_THAT(refusal(base, {"e.amount=2"}), HasSubstr("--set e.amount=2: there is no stage \"e\""));
}

TEST(Config, IsReadInUtf16WithBareCarriageReturns) {
  std::string bytes = "\xFF\xFE";
  for (const char c : std::string(toy_config)) bytes += {c == '\n' ? '\r' : c, '\0'};
  EXPECT_EQ(parse_config("toy.toml", bytes, toy_registry()).stages.size(), 3U);
}

TEST(Config, TakesATypeInCapitalsAndALegacyCodePageOnlyInComments) {
  const std::string base = toy_config;
  EXPECT_EQ(refusal("# caf\xE9\n" + base + "[stages.d]\ntype = \"READ\""), "(no error)");
  EXPECT_THAT(refusal("output = \"caf\xE9\"\n" + base), HasSubstr("toy.toml:1: this text is in a legacy code page"));
}

TEST(Config, TakesAWholeRealForAnInteger) {
  const auto amount = [](const std::string& text) {
    return parse_config("toy.toml", toy_config + ("amount = " + text), toy_registry()).stages[1].parameters.values;
  };
  EXPECT_EQ(amount("3.0"), amount("3"));
  EXPECT_THAT(error_of([&] { return amount("3.5"); }), HasSubstr("amount is 3.5, but must be an integer"));
  EXPECT_THAT(error_of([&] { return amount("1e300"); }), HasSubstr("amount is 1e+300, but must be an integer"));
}

TEST(Config, CountsNestingOnlyOutsideTextsAndComments) {
  const std::string noise = std::string(100, '.') + std::string(100, '[') + "=";
  for (const char* quote : {"\"", "'", R"(""")", "'''"}) {
    const std::string line = fmt::format("table = {0}{1}{0} # {1}\n", quote, noise);
    EXPECT_EQ(refusal(toy_config + line), "(no error)") << quote;
    EXPECT_THAT(refusal(toy_config + line + "a = " + std::string(33, '[')),
                HasSubstr("toy.toml:11: a list or a table is nested too deeply; the limit is 32"));
  }
}

TEST(Config, TakesAnOutputFolderThatLooksLikeANumberOrADate) {
  for (const std::string name : {"2024", "2024-12-24", "1.50"})
    EXPECT_EQ(parse_config("toy.toml", toy_config, toy_registry(), {"output=" + name}).output, name);
}

TEST(Jobs, FindFilesWithBracketsInTheirNamesAndStillMatchSets) {
  const Scratch scratch;
  for (const char* name : {"scans [2024]/a.txt", "scans 2/b.txt", "scans 2/c [old].txt", "scans 3/d.txt"})
    scratch.write(name, "1");
  const auto found = [&](const std::string& pattern) { return names_of(toy_jobs(scratch, "", {"inputs=" + pattern})); };
  EXPECT_EQ(found("scans [2024]/*.txt"), Words{"a"});
  EXPECT_EQ(found("**/**/*[old].txt"), Words{"c [old]"});
  EXPECT_EQ(found("scans [23]/[bd].txt"), (Words{"b", "d"}));
}

TEST(Jobs, HavePathsThatStartAtHomeAfterATilde) {
  const Scratch scratch;
  scratch.write("home [1]/x.txt", "1");
  const std::string home = scratch / "home [1]";
  setenv("HOME", home.c_str(), 1);
  const Job job = toy_jobs(scratch, "table = \"~/{stem}.dat\"", {"inputs=~/*.txt", "output=~/out"})[0];
  EXPECT_EQ(job.input, home + "/x.txt");
  EXPECT_EQ(job.folder, home + "/out/x");
  EXPECT_EQ(job.stages[1].parameters.file("table"), Path(home + "/x.dat"));
  EXPECT_EQ(toy_jobs(scratch, "", {"inputs=~no such user.txt"})[0].input, scratch / "~no such user.txt");
}

TEST(Jobs, HaveAsRelativesThoseThatTheSweepGivesTheSameStage) {
  const Scratch scratch;
  scratch.write("x.txt", "1");
  scratch.write("y.txt", "1");
  const JobList jobs =
      toy_jobs(scratch, "[stages.d]\ntype = 'add'\ninput = 'b'\n[sweep]\nd.amount = [1, 2, 3]\nb.amount = [4, 5]");
  const Job job = jobs[9];
  ASSERT_EQ(job.name, "y_d.amount=2_b.amount=5");
  const auto relatives = [&](const std::string& stage) { return jobs.relatives(job, find_stage(job.stages, stage)); };
  EXPECT_EQ(relatives("a").size(), 5U);
  EXPECT_EQ(relatives("b"), (std::vector{jobs[7].folder, jobs[11].folder}));
  EXPECT_THAT(relatives("d"), testing::IsEmpty());
}

TEST(Jobs, AreOnePerInputAndCombinationUnlessSetEndsTheSweep) {
  const Scratch scratch;
  scratch.write("x.txt", "1");
  const std::string sweep = "[sweep]\n\"b.amount\" = [2, 3]";
  EXPECT_EQ(names_of(toy_jobs(scratch, sweep)), (Words{"x_b.amount=2", "x_b.amount=3"}));
  EXPECT_EQ(names_of(toy_jobs(scratch, sweep, {"b.amount=5"})), Words{"x"});
}

TEST(Jobs, OfInputsWithOneStemHaveDifferentNames) {
  const Scratch scratch;
  for (const char* name :
       {"p/x.txt", "q/x.txt", "p/y.txt", "p/y.dat", "p/deep/z.txt", "q/deep/z.txt", "out/x/result.txt"})
    scratch.write(name, "1");
  EXPECT_THAT(names_of(toy_jobs(scratch, "", {R"(inputs=["**/*", "p/x.txt"])"})),
              testing::UnorderedElementsAre("p_x", "q_x", "y_txt", "y_dat", testing::StartsWith("z_"),
                                            testing::StartsWith("z_")));
}

}  // namespace
}  // namespace subfield
