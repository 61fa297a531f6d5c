// Seeded mutations of valid files, under the sanitizers.
// Each parser must give a result, or an error that names the file.

#include <random>

#include "samples.h"
#include "subfield/formats/attributes/transfer.h"
#include "subfield/formats/field/codecs.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/geometry/within.h"
#include "subfield/pipeline/config.h"
#include "subfield/report/export_record.h"
#include "subfield/stages/support/registry.h"
#include "support/checks.h"

namespace subfield {
namespace {

std::string mutated(std::string bytes, std::mt19937& random) {
  const Words pieces{"-1",    "0",      "7",   "4294967296", "99999999999999999999",
                     "1e308", "1e-999", "nan", "inf",        "\n",
                     "\r",    " ",      "#",   "\\",         "/",
                     ",",     "\"",     "[",   "\xFF\xFE",   std::string(1, '\0')};
  for (unsigned edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const std::size_t at = random() % bytes.size();
    const std::size_t length = random() % 12;
    switch (random() % 6) {
      case 0:
        bytes[at] = static_cast<char>(bytes[at] ^ 1 << random() % 8);
        break;
      case 1:
        bytes.erase(at, length);
        break;
      case 2:
        bytes.insert(at, bytes.substr(random() % bytes.size(), 3 * length));
        break;
      case 3:
        bytes.resize(at);
        break;
      default:
        bytes.replace(at, length % 2, pieces[random() % pieces.size()]);
    }
  }
  return bytes;
}

template <class Parse>
void survives_mutations(const std::string& sample, const Parse& parse) {
  constexpr int trials = 2500;
  ASSERT_EQ(error_of([&] { parse("sample", sample); }), "(no error)");
  std::mt19937 random(10);
  int refused = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const std::string bytes = mutated(sample, random);
    const std::string error = error_of([&] { parse("sample", bytes); });
    refused += int{error != "(no error)"};
    ASSERT_THAT(error, testing::AnyOf("(no error)", testing::StartsWith("sample:"))) << bytes;
  }
  EXPECT_GT(refused, trials / 4);
}

/// What is read must also be fit to repair, to follow the repair, and to write.
void mesh_survives_mutations(const std::string& sample, decltype(&parse_obj) parse, void (*write)(MeshOutput&)) {
  const Scratch scratch;
  survives_mutations(sample, [&](const std::string& name, const std::string& bytes) {
    SideFiles side_files(scratch / name);
    const ParsedMesh parsed = parse(name, bytes, side_files);
    const std::string error = error_of([&] {
      const BuiltMesh built = repair_soup(parsed.soup, {}, parsed.traits);
      const std::vector<CornerOrigin> origins = corner_origins(parsed.soup, built);
      const MeshAttributes attributes = follow_repair(parsed.attributes, parsed.soup, built, origins);
      const bool as_polygons = write != write_gltf && write != write_stl;
      OutputFiles files;
      SideOutputs beside(files, scratch / "out", [](const Path&) { return false; });
      MeshOutput output{as_polygons ? PolygonMesh(built.mesh, attributes, trace_polygons(parsed.soup, built, origins))
                                    : PolygonMesh(built.mesh, attributes),
                        files.add(scratch / "out"), Companions(beside)};
      write(output);
      if (!parsed.asset) return;
      const std::vector<Complex> uv(built.mesh.halfedge_count(), 0.5);
      write_asset(files.add(scratch / "asset"), *parsed.asset, attributes.textures,
                  AssetMap{built.mesh, built.source, uv}, output.lost);
    });
    EXPECT_THAT(
        error, testing::AnyOf("(no error)", HasSubstr("no faces"), HasSubstr("any area"), HasSubstr("scale the mesh")));
  });
}

TEST(Mutations, Obj) {
  mesh_survives_mutations(square_texts().at(".obj"), parse_obj, write_off);
  mesh_survives_mutations(dressed_obj, parse_obj, write_ply);
}

TEST(Mutations, Off) {
  mesh_survives_mutations(square_texts().at(".off"), parse_alone<parse_off>, write_stl);
  mesh_survives_mutations(
      "STCNOFF\n3 1 0\n0 0 0 0 0 1 9 9 9 0 0\n1 0 0 0 0 1 9 9 9 1 0\n0 1 0 0 0 1 9 9 9 0 1\n3 0 1 2 .5 .5 1\n",
      parse_alone<parse_off>, write_gltf);
}

TEST(Mutations, Ply) {
  for (const std::string& sample : {square_texts().at(".ply"), square_binary_ply(false), square_binary_ply(true)})
    mesh_survives_mutations(sample, parse_ply, write_ply);
  mesh_survives_mutations(strip_ply, parse_ply, write_gltf);
}

TEST(Mutations, Stl) {
  for (const std::string& sample : {square_texts().at(".stl"), square_binary_stl()})
    mesh_survives_mutations(sample, parse_alone<parse_stl>, write_obj);
}

TEST(Mutations, Gltf) {
  for (const char* sample : {square_gltf, rigged_gltf}) mesh_survives_mutations(sample, parse_gltf, write_obj);
}

TEST(Mutations, Glb) {
  const Scratch scratch;
  scratch.write("dressed.mtl", dressed_mtl);
  export_record(import_record(scratch.write("a.obj", dressed_obj)).record, scratch / "a.glb");
  mesh_survives_mutations(read_file(scratch / "a.glb"), parse_gltf, write_gltf);
}

/// A random edit mostly breaks JSON, and is refused before any number is used. These change one digit each.
TEST(Mutations, GltfNumbers) {
  const Scratch scratch;
  int read = 0;
  for (const std::string sample : {square_gltf, rigged_gltf}) {
    const std::size_t data = sample.find("base64");
    for (std::size_t at = sample.find_first_of("0123456789"); at < data;
         at = sample.find_first_of("0123456789", at + 1)) {
      for (const char* number : {"0", "1", "2", "7", "-1", "0.5", "2147483647"}) {
        SideFiles side_files(scratch / "sample");
        const std::string error =
            error_of([&] { parse_gltf("sample", std::string(sample).replace(at, 1, number), side_files); });
        read += int{error == "(no error)"};
        ASSERT_THAT(error, testing::AnyOf("(no error)", testing::StartsWith("sample:")));
      }
    }
  }
  EXPECT_GT(read, 200);
}

TEST(Mutations, AnyTextIsAnMtlFile) {
  std::mt19937 random(11);
  for (int trial = 0; trial < 2500; ++trial) {
    const std::vector<Material> materials = parse_mtl(mutated(dressed_mtl, random));
    ASSERT_EQ(parse_mtl(format_mtl(materials)).size(), materials.size());
  }
}

TEST(Mutations, Gzip) {
  const Scratch scratch;
  survives_mutations(gzipped(square_texts().at(".obj")), [&](const std::string& name, const std::string& bytes) {
    within(name, [&] { read_input(scratch.write("a.gz", bytes)); });
  });
}

TEST(Mutations, Fields) {
  survives_mutations("2 2\n1 0 0 -1 0 0\n0 1 0 0 -1 0\n", parse_rawfield);
  survives_mutations("2\n4\n1 0 0\n0 1 0\n", parse_rosy);
  survives_mutations("4 3 1\n0 -1 0 1 -1\n0 1 1 2 3\n0 -1 2 0 0\n0 1 2\n", parse_matching);
  survives_mutations("4 2\n0 1\n3 -1\n", parse_sings);
}

TEST(Mutations, Lists) {
  survives_mutations("0 1\n3 -1\n", parse_singularity_list);
  survives_mutations("0 1 0 0\n3 0 1 0.5 2\n", parse_constraints);
  survives_mutations("Strokes;;\nface;x;y;z;weight\n0;1,5;\"0\";0\n;;\n3;0;1;0,5;2\n", parse_constraints);
  survives_mutations(",z,y,x,px,py,pz\n0,1,0,0,0.5,1,2\n", parse_constraints);
  survives_mutations("\"id\" \"face\" \"x\" \"y\" \"z\"\n\"1\" 7 3 1 0 0.5\n\"2\" 9 4 0 1 0\n", parse_constraints);
  survives_mutations("0 1\n1 2\n3\n", parse_features);
  survives_mutations("0.5\n2\n1e-3\n", parse_values);
}

TEST(Mutations, Config) {
  survives_mutations(
      "inputs = [\"*.obj\"]\n[stages.a]\ntype = \"import\"\n[stages.b]\ntype = \"nrosy\"\ninput = \"a\"\nalign = "
      "[\"boundary\"]\n[sweep]\n\"b.n\" = [2, 3]\n",
      [](const std::string& name, const std::string& bytes) { parse_config(name, bytes, stage_registry()); });
}

}  // namespace
}  // namespace subfield
