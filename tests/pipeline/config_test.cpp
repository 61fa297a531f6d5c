#include "subfield/pipeline/dag.h"
#include "toy_stages.h"

namespace subfield {
namespace {

std::string refusal(const std::string& text, const Words& overrides = {}) {
  return error_of([&] { return parse_config("toy.toml", text, toy_registry(), overrides); });
}

Words names_of(const std::vector<Job>& jobs) {
  Words names;
  for (const Job& job : jobs) names.push_back(job.name);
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
