#include "subfield/formats/attributes/side_files.h"

#include "subfield/formats/image/image.h"
#include "support/checks.h"

namespace subfield {
namespace {

class TextureSearch : public testing::Test {
 protected:
  /// Where the texture was found, from the scratch folder on; or why it was not.
  std::string outcome(const std::string& name, const Path& assets = {}) const {
    SideFiles side_files(scratch.write("kit/mesh/a.obj", ""), assets);
    const std::optional<Path> path = side_files.find(name, SideFiles::Kind::texture);
    return path ? path->lexically_normal().lexically_relative(scratch / "").string() : side_files.failures().at(0);
  }

  const std::string png = encode_png({1, 1, {{1, 2, 3, 255}}});
  Scratch scratch;
};

TEST_F(TextureSearch, FindsFilesAsTheyLieOnUsersDisks) {
  for (const char* name : {"kit/mesh/Wood.PNG", "kit/mesh/Maps/oak.png", "kit/mesh/oak.png",
                           "kit/mesh/textures/ash.png", "kit/Textures/elm.png", "store/trees/fir.png"})
    scratch.write(name, png);
  EXPECT_EQ(outcome("wood.png"), "kit/mesh/Wood.PNG");
  EXPECT_EQ(outcome(R"(C:\Users\me\maps\OAK.png)"), "kit/mesh/Maps/oak.png");
  EXPECT_EQ(outcome("file:///D:/work/oak.png"), "kit/mesh/oak.png");
  EXPECT_EQ(outcome("ash.png"), "kit/mesh/textures/ash.png");
  EXPECT_EQ(outcome(R"(..\textures\elm.png)"), "kit/Textures/elm.png");
  EXPECT_EQ(outcome("/home/other/elm.png"), "kit/Textures/elm.png");
  EXPECT_EQ(outcome("trees/fir.png", scratch / "store"), "store/trees/fir.png");
  EXPECT_THAT(outcome("trees/fir.png"),
              testing::ContainsRegex("is missing \\(tried .*kit/mesh/, .*/\\.\\./Textures/; --assets"));
}

TEST_F(TextureSearch, NamesBothWhereOnlyTheLetterCaseTellsThemApart) {
  for (const char* name : {"kit/mesh/Wood.png", "kit/mesh/WOOD.png"}) scratch.write(name, png);
  EXPECT_EQ(outcome("Wood.png"), "kit/mesh/Wood.png");
  EXPECT_THAT(outcome("wood.png"), testing::ContainsRegex("is ambiguous: .*WOOD.png or .*Wood.png"));
}

TEST_F(TextureSearch, TakesNothingElseOfTheUsers) {
  const Path photo = scratch.write("kit/private/photo.png", png);
  for (const char* name : {"kit/textures/keys.png", "store/keys.png", "kit/mesh/taxes.txt"})
    scratch.write(name, png.substr(0, 8) + " and a secret");
  create_symlink(photo, scratch / "kit/textures/link.png");
  for (const std::string& name :
       {photo.string(), std::string("../textures/../private/photo.png"), std::string("link.png")})
    EXPECT_THAT(outcome(name), HasSubstr("lies outside"));
  for (const char* name : {"../textures/keys.png", "../../store/keys.png", "taxes.txt"})
    EXPECT_THAT(outcome(name, scratch / "store"), HasSubstr("does not decode as an image"));

  remove_all(scratch / "kit/textures");
  create_directory_symlink(photo.parent_path(), scratch / "kit/textures");
  EXPECT_THAT(outcome("../textures/photo.png"), HasSubstr("lies outside"));

  scratch.write("store/a.mtl", "newmtl a\n");
  SideFiles side_files(scratch / "kit/mesh/a.obj", scratch / "store");
  EXPECT_TRUE(side_files.find("a.mtl", SideFiles::Kind::library));
  EXPECT_FALSE(side_files.find("keys.png", SideFiles::Kind::library));
  EXPECT_FALSE(side_files.find("keys.png", SideFiles::Kind::buffer));
}

}  // namespace
}  // namespace subfield
