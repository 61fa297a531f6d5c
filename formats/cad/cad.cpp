#include "subfield/formats/cad/cad.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/attributes/materials.h"
#include "subfield/formats/cad/messages.h"
#include "subfield/formats/cad/reader.h"
#include "subfield/formats/image/srgb.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/within.h"

namespace subfield {
namespace {

using cad::Patch;
using cad::Tessellation;

/// A colour that has no name is called as in CSS: "color_ff8000".
Material material_of(const Patch& patch, std::span<const std::string> textures) {
  Material material{label_text(patch.material)};
  if (patch.texture >= 0) {
    material.name = textures[patch.texture];
    material.set({"map_Kd", textures[patch.texture]});
  }
  if (patch.colour.empty()) return material;
  const auto rgb = std::span(patch.colour).first(3);
  if (material.name.empty()) {
    material.name = "color_";
    for (const double value : rgb) material.name += fmt::format("{:02x}", std::lround(255 * linear_to_srgb(value)));
    if (patch.colour[3] < 1) material.name += fmt::format("{:02x}", std::lround(255 * patch.colour[3]));
  }
  material.set({"Kd", fmt::format("{:.6g}", fmt::join(rgb, " "))});
  if (patch.colour[3] < 1) material.set({"d", fmt::format("{:.6g}", patch.colour[3])});
  return material;
}

MeshAttributes attributes_of(const Tessellation& read) {
  MeshAttributes attributes;
  attributes.is_in_millimetres = true;
  std::vector<std::string> textures;
  for (const auto& [name, bytes] : read.textures)
    textures.push_back(add_texture(attributes, name, shared_bytes({bytes.begin(), bytes.end()})));

  std::map<std::string, LabelRuns> runs;
  std::vector<Material> materials;
  const int count = static_cast<int>(read.patch_numbers.size());
  for (int f = 0; f < count; ++f) {
    if (f > 0 && read.patch_numbers[f] == read.patch_numbers[f - 1]) continue;
    const Patch& patch = read.model.patches[read.patch_numbers[f]];
    const Material material = material_of(patch, textures);
    runs["group"].start(f, patch.group);
    runs["object"].start(f, patch.object);
    runs["material"].start(f, material.name);
    if (runs["material"].size() > materials.size()) materials.push_back(material);
  }
  for (const auto& [kind, labels] : runs) labels.add_to(attributes, kind, count);
  attributes.library = format_mtl(materials);

  const auto add_to_corners = [&](const char* name, NumberType type, std::size_t width, const auto& numbers) {
    const auto number = [&](std::size_t corner, std::size_t column) { return numbers[width * corner + column]; };
    if (!numbers.empty()) attributes.add(Domain::corner, name, make_table(type, numbers.size() / width, width, number));
  };
  add_to_corners("color", NumberType::uint8, 4, read.colours);
  add_to_corners("uv", NumberType::float32, 2, read.uvs);
  return attributes;
}

std::vector<Vec3> points_of(std::span<const double> numbers) {
  std::vector<Vec3> points(numbers.size() / 3);
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = Vec3(&numbers[3 * i]);
  return points;
}

ParsedMesh parsed_mesh(const Tessellation& read) {
  ParsedMesh parsed{.attributes = attributes_of(read), .warnings = read.warnings};
  std::ranges::copy(points_of(read.points), std::back_inserter(parsed.soup.vertices));
  parsed.soup.corners.assign(read.triangles.begin(), read.triangles.end());
  for (int end = 3; end <= std::ssize(read.triangles); end += 3) parsed.soup.first.push_back(end);
  for (std::size_t i = 0; i < read.creases.size(); i += 2)
    parsed.features.creases.push_back({read.creases[i], read.creases[i + 1]});
  parsed.features.corners = read.corners;
  for (const std::string& part : read.unread) parsed.unread.add(part);
  if (!read.unit.empty() && read.unit != "millimetre")
    parsed.notes.push_back(fmt::format("its unit is the {}; the mesh is in millimetres", printable(read.unit)));
  if (!read.model.bodies.empty()) {
    const std::vector<std::uint8_t> bytes = Json::to_cbor(read.model);
    parsed.exact = {shared_bytes({bytes.begin(), bytes.end()}), read.patch_numbers, read.deflection};
  }
  return parsed;
}

ParsedMesh parse_with(const cad::Reader& reader, const std::string& name, std::string_view bytes) {
  return within(name, [&] { return parsed_mesh(reader.ask("read", Json::binary({bytes.begin(), bytes.end()}))); });
}

cad::Model model_of(const ExactModel& exact) {
  try {
    return Json::from_cbor(text_of(exact.bytes));
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("/cad/model is damaged: {}", error.what()));
  }
}

/// A tessellation has nearly the area of its face. If not, the repair has changed it, and it counts as it is.
std::vector<double> area_ratios(std::span<const double> exact, const TriangleMesh& mesh, std::span<const int> faces) {
  constexpr double nearly = 0.05;
  std::vector<double> own(exact.size(), 0.0);
  for (int f = 0; f < mesh.face_count(); ++f) own[faces[f]] += mesh.area(f);
  std::vector<double> ratios;
  ratios.reserve(faces.size());
  for (const int face : faces) {
    const double ratio = exact[face] / own[face];
    ratios.push_back(std::abs(ratio - 1) < nearly ? ratio : 1);
  }
  return ratios;
}

}  // namespace

ParsedMesh parse_step(const std::string& name, std::string bytes) {
  return parse_with(cad::step_reader, name, decode_text(name, std::move(bytes)));
}

ParsedMesh parse_3mf(const std::string& name, const std::string& bytes) {
  return parse_with(cad::three_mf_reader, name, bytes);
}

ParsedMesh tessellated(const ExactModel& model, double deflection) {
  return parsed_mesh(cad::step_reader.ask("tessellate", cad::Refinement{model_of(model), deflection}));
}

ExactPlaces projected(const ExactModel& model, const TriangleMesh& mesh, std::span<const SurfaceNode> nodes) {
  // In deflections. A tessellation does not keep to its own, and a mirror image adds to it.
  constexpr double reach = 10;
  cad::Projection request{model_of(model), reach * model.deflection};
  for (const SurfaceNode& node : nodes) {
    request.points.insert(request.points.end(), node.position.begin(), node.position.end());
    request.faces.push_back(model.faces[node.face]);
    request.on_edge.push_back(node.is_on_line);
  }
  const cad::Projected answer = cad::step_reader.ask("project", request);
  return {points_of(answer.points), area_ratios(answer.areas, mesh, model.faces)};
}

}  // namespace subfield
