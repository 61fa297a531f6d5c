#include "subfield/formats/record.h"

#include <random>

#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/files.h"
#include "subfield/formats/io/json.h"
#include "support/checks.h"
#include "support/records.h"

namespace subfield {
namespace {

Dataset numbers(const Shape& shape, const std::function<int()>& next) {
  Dataset dataset{Dataset::Type::int32, shape, {}, ""};
  std::vector<int> values(dataset.size());
  std::generate(values.begin(), values.end(), next);
  return Dataset::of<int, int>(values, shape, "Numbers");
}

TEST(Record, ArraysOfEveryShapeSurviveTheFile) {
  const Scratch scratch;
  std::mt19937 random(9);
  Record record;
  for (const Shape& shape :
       {Shape{}, {0, 2}, {1}, {9}, {700'001}, {3, 200'003}, {2, 70'001, 3}, {87'381, 3}, {3, 80'000}}) {
    const std::string group = "/rank" + std::to_string(shape.size()) + "/" + std::to_string(record.datasets.size());
    record.datasets[group + "/random"] = numbers(shape, [&] { return static_cast<int>(random()); });
    record.datasets[group + "/zeros"] = numbers(shape, [] { return 0; });
    record.datasets[group + "/ones"] = numbers(shape, [] { return -1; });
  }
  record.set_text("note", "größe");
  write_record(scratch / "a.h5", record);
  const Record back = read_record(scratch / "a.h5");
  EXPECT_EQ(back.text("note"), "größe");
  for (const auto& [path, dataset] : record.datasets) {
    EXPECT_EQ(back.datasets.at(path).shape, dataset.shape);
    EXPECT_TRUE(numbers_of(back, path) == numbers_of(record, path)) << path;
  }
}

TEST(Record, AFlippedBitOrACutIsFoundAnywhereInTheFile) {
  const Scratch scratch;
  Record record;
  record.set_series("/a/b", std::vector<double>(100, 1.5), "Numbers");
  write_record(scratch / "a.h5", record);
  const std::string whole = read_file(scratch / "a.h5");
  for (std::size_t at = 0; at < whole.size(); at += 23) {
    std::string flipped = whole;
    flipped[at] ^= 4;
    for (const std::string& bytes : {flipped, whole.substr(0, at)}) {
      ASSERT_THAT(error_of([&] { return read_record(scratch.write("b.h5", bytes)); }),
                  testing::ContainsRegex("b.h5: it is (damaged|not an HDF5 file)"))
          << at;
    }
  }
}

TEST(Record, ATestThatAsksForWhatIsMissingFails) {
  Record record;
  record.set_metric("there", 2, "");
  EXPECT_EQ(metric_of(record, "there"), 2);
  EXPECT_THROW(metric_of(record, "missing"), std::out_of_range);
  EXPECT_THROW(numbers_of(record, "/missing"), std::out_of_range);
}

TEST(OutputFile, LeavesNothingUnlessItIsCommitted) {
  const Scratch scratch;
  const Path path = scratch.write("a.txt", "old");
  {
    OutputFile file(path);
    file.write("new");
    scratch.write(".subfield-tmp-abandoned", "");
    remove_abandoned_files(scratch / "");
    EXPECT_TRUE(exists(file.temporary_path()));
  }
  EXPECT_EQ(read_file(path), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch / ""), {}), 1);
}

TEST(Text, StaysTextInEachLanguage) {
  EXPECT_EQ(escape_markup("<a b=\"&'\">"), "&lt;a b=&quot;&amp;&#39;&quot;&gt;");
  EXPECT_EQ(csv_text("=1,\"2\""), "\"'=1,\"\"2\"\"\"");
  EXPECT_EQ(json_text("a\"\n\xFF"), "\"a\\\"\\n\xEF\xBF\xBD\"");
  EXPECT_EQ(escape_url("a b#?/ö"), "a%20b%23%3F/%C3%B6");
  EXPECT_EQ(unescape_url("a%20b%23%3F/%C3%B6"), "a b#?/ö");
  EXPECT_EQ(base64("subfield"), "c3ViZmllbGQ=");
}

}  // namespace
}  // namespace subfield
