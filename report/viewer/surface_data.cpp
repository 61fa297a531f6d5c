#include "subfield/report/viewer/surface_data.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/formats/scene/colour.h"
#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/quads/quad_patches.h"
#include "subfield/report/viewer/shown_mesh.h"

namespace subfield {
namespace {

/// In 65,535ths.
using AtlasPlace = std::array<std::uint16_t, 2>;

AtlasPlace in_atlas(Complex uv) {
  const auto steps = [](double share) {
    return static_cast<std::uint16_t>(std::lround(UINT16_MAX * std::clamp(share, 0.0, 1.0)));
  };
  return {steps(uv.real()), steps(uv.imag())};
}

Json scalar_data(const std::string& name, bool on_faces, const std::vector<float>& values, const ColourScale& scale,
                 const char* alarm) {
  return {{"name", name},
          {"onFaces", on_faces},
          {"alarm", alarm != nullptr ? Json(alarm) : Json()},
          {"scale", json_scale(scale)},
          {"values", json_bytes(values)}};
}

Json scalars_data(const Scene& scene, const ShownMesh& shown) {
  std::vector<Json> scalars;
  for (const Layer& layer : scene.layers) {
    if (layer.width > 1 || layer.name == "singularity_index") continue;  // The balls show that.
    std::vector<float> values(layer.on_faces ? shown.face_count() : shown.vertices.size());
    for (int i = 0; i < std::ssize(values); ++i)
      values[i] = static_cast<float>(layer.at(layer.on_faces ? shown.face(i) : shown.vertices[i]));
    scalars.push_back(scalar_data(layer.name, layer.on_faces, values, ColourScale(scene.mesh, layer),
                                  layer.must_be_positive ? "flipped" : nullptr));
  }
  return scalars;
}

/// All but the vectors.
Json mesh_members(const Drawing& scene, const ShownMesh& shown, const PageSpace& space) {
  std::vector<Eigen::Vector3f> points;
  points.reserve(shown.vertices.size());
  for (const int v : shown.vertices) points.push_back(space.point(scene.mesh.position(v)));
  Json members{{"element", "face"},
               {"sides", 3},
               {"points", json_bytes(points)},
               {"pointOfWedge", json_bytes(shown.point_of_wedge)},
               {"corners", json_bytes(shown.corners)},
               {"numbers", shown.is_reduced() ? json_bytes(shown.faces) : Json()},
               {"scalars", scalars_data(scene, shown)}};
  if (scene.textured && !scene.quads) {
    std::vector<AtlasPlace> places(shown.mesh_corners.size());
    std::ranges::transform(shown.mesh_corners, places.begin(), [&](int h) { return in_atlas(scene.textured->uv[h]); });
    members["atlas"] = json_bytes(places);
  }
  if (scene.uv.empty()) return members;
  const double square = scene.checker_square;
  std::vector<std::complex<float>> in_squares;
  in_squares.reserve(shown.mesh_corners.size());
  for (const int h : shown.mesh_corners) in_squares.emplace_back(scene.uv[h] / square);
  members.update({{"uv", json_bytes(in_squares)}, {"square", square}});
  return members;
}

/// A layer of vectors in half precision, which keeps three digits.
class PackedVectors {
 public:
  PackedVectors(const Layer& layer, const ShownMesh& shown) : layer_(layer), shown_(shown), n_(layer.width / 3) {
    constexpr double rounding = 1e-4;
    bool is_symmetric = n_ % 2 == 0;
    for (int i = 0; i < shown.face_count(); ++i) {
      const int f = shown.face(i);
      const double length = layer.magnitude(f);
      if (std::isfinite(length)) longest_ = std::max(longest_, length);
      for (int k = 0; is_symmetric && k < n_ / 2; ++k)
        is_symmetric = (layer.vector(f, k) + layer.vector(f, k + n_ / 2)).norm() <= rounding * length;
    }
    stored_ = is_symmetric ? n_ / 2 : n_;
  }

  double full_size() const { return packed_size_of(3.0 * sizeof(Eigen::half) * stored_ * shown_.face_count()); }

  /// On one triangle in `stride`.
  Json json(const TriangleMesh& mesh, int stride) const {
    constexpr double largest_stored = 32768;
    const double unit = longest_ > 0 ? longest_ / largest_stored : 1;
    std::vector<Eigen::half> values;
    for (int i = 0; i < shown_.face_count(); i += stride) {
      for (int c = 0; c < 3 * stored_; ++c) values.emplace_back(layer_.at(shown_.face(i), c) / unit);
    }
    return {{"name", layer_.name},
            {"n", n_},
            {"stored", stored_},
            {"stride", stride},
            {"unit", unit},
            {"scale", n_ == 1 ? json_scale(ColourScale(mesh, layer_)) : Json()},
            {"values", json_bytes(values)}};
  }

 private:
  const Layer& layer_;
  const ShownMesh& shown_;
  int n_;
  /// Per face. Where the second half of the vectors is opposite to the first, it is left out.
  int stored_ = 0;
  double longest_ = 0;
};

/// The layers in their order, while there is room. The last one may be on some of the faces only.
Json vectors_data(const Scene& scene, const ShownMesh& shown, double room, std::vector<std::string>& notes) {
  constexpr double room_for_fewest_glyphs = 200e3;
  std::vector<Json> layers;
  std::vector<std::string> left_out;
  for (const Layer& layer : scene.layers) {
    if (layer.width == 1) continue;
    const PackedVectors packed(layer, shown);
    if (room < std::min(room_for_fewest_glyphs, packed.full_size())) {
      left_out.push_back(layer.name);
      continue;
    }
    const int stride = static_cast<int>(std::ceil(packed.full_size() / room));
    if (stride > 1) notes.push_back(fmt::format("The vectors of {} are on one face in {}.", layer.name, stride));
    layers.push_back(packed.json(scene.mesh, stride));
    room = stride > 1 ? 0 : room - size_in_page(layers.back());
  }
  if (!left_out.empty()) notes.push_back(fmt::format("There is no room for {}.", short_list(left_out)));
  return layers;
}

}  // namespace

Json triangles_data(const Drawing& scene, const PageSpace& space, double room, std::vector<std::string>& notes) {
  constexpr double most_faces = 200'000;  // More would turn slowly without a graphics card.
  constexpr double usual_face_bytes = 34;
  const double mesh_room = scene.field ? 0.85 * room : room;
  // Simplifying is slow, so a mesh that is sure to need it starts with a count that should fit.
  double faces = most_faces;
  if (scene.mesh.face_count() > most_faces) faces = std::min(faces, mesh_room / packed_size_of(usual_face_bytes));
  for (;;) {
    const ShownMesh shown =
        shown_mesh(scene.mesh, scene.textured && !scene.quads ? scene.textured->uv : scene.uv, static_cast<int>(faces));
    Json members = mesh_members(scene, shown, space);
    if (const double size = size_in_page(members); size > mesh_room) {
      faces = 0.9 * shown.face_count() * mesh_room / size;
      continue;
    }
    if (shown.is_reduced()) {
      notes.push_back(
          fmt::format("The {} is reduced for viewing, from {} faces to {}. Each shows the number and the values of "
                      "the face at its centre. The figures and the worst face are those of the whole mesh.",
                      scene.quads ? "mesh of the map" : "mesh", scene.mesh.face_count(), shown.face_count()));
    }
    members["vectors"] = vectors_data(scene, shown, room - size_in_page(members), notes);
    return members;
  }
}

Json quads_data(const QuadMesh& quads, const std::optional<TexturedModel>& textured, const PageSpace& space,
                double room, std::vector<std::string>& notes) {
  const std::size_t bytes =
      quads.vertices.size() * sizeof(Eigen::Vector3f) +
      quads.faces.size() * (sizeof(Quad) + 2 * sizeof(float) + 1 + (textured ? 4 * sizeof(AtlasPlace) : 0));
  if (quads.faces.empty()) return Json();
  if (packed_size_of(static_cast<double>(bytes)) > room) {
    notes.push_back(
        fmt::format("The result is reduced for viewing: its {} quads are too many. The checkerboard has a square for "
                    "each, as it was before relaxation.",
                    quads.faces.size()));
    return Json();
  }
  std::vector<Eigen::Vector3f> points;
  points.reserve(quads.vertices.size());
  for (const Vec3& position : quads.vertices) points.push_back(space.point(position));
  const std::vector<double> jacobians = scaled_jacobians(quads);
  constexpr double highest_start = 0.9;
  const ColourScale scale(std::clamp(*std::min_element(jacobians.begin(), jacobians.end()), 0.0, highest_start), 1);
  const Json shape = scalar_data("scaled Jacobian", true, {jacobians.begin(), jacobians.end()}, scale, "inverted");
  const QuadPatches patches = patches_of(quads);
  const std::vector<int> colours = patch_colours(quads, patches, palette::patches.size());
  Json layout = scalar_data("patch", true, {patches.of_quad.begin(), patches.of_quad.end()}, scale, nullptr);
  layout["colours"] = json_bytes(std::vector<std::uint8_t>(colours.begin(), colours.end()));
  std::vector<AtlasPlace> places(textured ? 4 * quads.faces.size() : 0);
  for (int side = 0; textured && side < std::ssize(places); ++side)
    places[side] = in_atlas(textured->uv[halfedge_along(side)]);
  return {{"element", "quad"},
          {"atlas", textured ? json_bytes(places) : Json()},
          {"sides", 4},
          {"points", json_bytes(points)},
          {"corners", json_bytes(std::vector(quads.faces.begin(), quads.faces.end()))},
          {"scalars", Json::array({shape, layout})},
          {"vectors", Json::array()}};
}

}  // namespace subfield
