#include "run_stage.h"
#include "subfield/formats/check/invariants.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/results/results.h"

namespace subfield {
namespace {

class AtlasStages : public StageTest {
 protected:
  Record checked_from_its_file(const Record& record) {
    write_record(scratch / "result.h5", record);
    Record stored = read_record(scratch / "result.h5");
    for (const Finding& finding : check_invariants(stored).findings)
      EXPECT_EQ(finding.verdict, Finding::Verdict::holds) << finding.what;
    EXPECT_TRUE(get_certificate(stored).holds());
    return stored;
  }
};

TEST_F(AtlasStages, AnAtlasKeepsTheMeshAndStoresWhatWasBaked) {
  const TriangleMesh mesh = shapes::blob(2);
  const Record atlas = checked_from_its_file(
      run("atlas", {record_of(mesh)}, {{"texture_size", std::int64_t{64}}, {"bake", Words{"occlusion"}}}));
  EXPECT_TRUE(same_elements(get_mesh(atlas).faces(), mesh.faces()));
  EXPECT_EQ(shape_of(atlas, "/atlas/uv"), (Shape{320, 3, 2}));
  EXPECT_EQ(shape_of(atlas, "/atlas/chart"), Shape{320});
  EXPECT_EQ(get_atlas_dress(atlas).baked.baked_textures.size(), 1U);
}

TEST_F(AtlasStages, QuadsHaveOneUnlessItIsTurnedOff) {
  const Record mesh = record_of(shapes::blob(2));
  const Record with = checked_from_its_file(run("quads", {mesh}, {{"quads", std::int64_t{200}}}));
  EXPECT_EQ(shape_of(with, "/quads/uv"), (Shape{get_quads(with).faces.size(), 4, 2}));
  EXPECT_EQ(metric_of(with, "seams_lined_up"), 1);
  EXPECT_FALSE(
      get_atlas(checked_from_its_file(run("quads", {mesh}, {{"quads", std::int64_t{200}}, {"atlas", false}}))));
}

}  // namespace
}  // namespace subfield
