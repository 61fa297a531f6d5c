#include "subfield/formats/baking/look.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/formats/attributes/colors.h"
#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/image/texture_maps.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/number_type.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Calls `visit(h, table, row)` for each corner that has a value. False if there is no such attribute.
template <class Visit>
bool for_each_corner_value(const Topology& mesh, const MeshAttributes& attributes, const std::string& name,
                           std::size_t least, std::size_t most, const Visit& visit) {
  for (const Domain domain : {Domain::corner, Domain::vertex, Domain::face}) {
    const Dataset* table = attributes.find(domain, name, least, most);
    if (table == nullptr) continue;
    parallel_for(mesh.halfedge_count(), [&](int h) {
      const int row = domain == Domain::corner ? h : domain == Domain::vertex ? mesh.tail(h) : face_of(h);
      if (!is_missing(*table, row)) visit(h, *table, row);
    });
    return true;
  }
  return false;
}

template <int Width>
Eigen::Matrix<float, Width, 1> row_in_floats(const Dataset& table, int row) {
  Eigen::Matrix<float, Width, 1> values;
  for (int c = 0; c < Width; ++c) values[c] = static_cast<float>(entry(table, row, c));
  return values;
}

Buffer<Eigen::Vector2f> places_in_texture(const Topology& mesh, const MeshAttributes& attributes,
                                          const TextureLay& lay) {
  Buffer<Eigen::Vector2f> places(mesh.halfedge_count());
  std::ranges::fill(places, Eigen::Vector2f::Zero());
  for_each_corner_value(mesh, attributes, uv_set_name(lay.set), 2, 3, [&](int h, const Dataset& table, int row) {
    const Eigen::Vector2f place =
        as_vector(lay.place_in_texture({entry(table, row, 0), entry(table, row, 1)})).cast<float>();
    if (place.allFinite()) places[h] = place;
  });
  return places;
}

/// Number `i` of an option such as `-gltf_wrap 33071,10497`, which has OpenGL's numbers.
double sampler_setting(const MaterialStatement& texture, const char* option, int i) {
  std::string pair = texture.option(option);
  std::ranges::replace(pair, ',', ' ');
  return number_at(pair, i, 0);
}

Wrap wrap_of(const MaterialStatement& texture, int axis) {
  constexpr int clamp_to_edge = 33071;
  constexpr int mirrored_repeat = 33648;
  const double setting = sampler_setting(texture, "-gltf_wrap", axis);
  if (texture.option("-clamp") == "on" || setting == clamp_to_edge) return Wrap::clamp;
  return setting == mirrored_repeat ? Wrap::mirror : Wrap::repeat;
}

float density_of(const LaidTexture& texture, const TriangleMesh& mesh, int f) {
  const Buffer<Eigen::Vector2f>& uv = *texture.uv;
  const Eigen::Vector2f first = uv[3 * f + 1] - uv[3 * f];
  const Eigen::Vector2f second = uv[3 * f + 2] - uv[3 * f];
  const double area = std::abs(1.0 * first.x() * second.y() - 1.0 * first.y() * second.x()) / 2;
  return static_cast<float>(std::sqrt(area * static_cast<double>(texture.image->image().texels.size()) / mesh.area(f)));
}

/// Decodes each image once for each way in which it is read, and all of them side by side.
class TextureLoader {
 public:
  TextureLoader(const Topology& mesh, const MeshAttributes& attributes) : mesh_(mesh), attributes_(attributes) {}

  void ask_for(const MaterialStatement& texture) { images_[key_of(texture)]; }

  void decode_all() {
    std::vector<decltype(images_)::value_type*> entries;
    entries.reserve(images_.size());
    for (auto& entry : images_) entries.push_back(&entry);
    parallel_tasks(static_cast<int>(entries.size()), [&](int i) {
      const auto& [name, encoding, may_be_heights] = entries[i]->first;
      Image image = require_image(name, text_of(attributes_.textures.at(name)));
      if (may_be_heights && image.is_grey()) image = normals_of_heights(image);
      entries[i]->second = std::make_shared<FilteredImage>(std::move(image), encoding);
    });
  }

  LaidTexture laid(const MaterialStatement& texture) {
    constexpr int nearest_filter = 9728;
    constexpr float point_width = 0.01F;
    const TextureLay lay(texture);
    auto known = std::ranges::find(lays_, lay, &decltype(lays_)::value_type::first);
    if (known == lays_.end())
      known = lays_.emplace(known, lay,
                            std::make_shared<Buffer<Eigen::Vector2f>>(places_in_texture(mesh_, attributes_, lay)));
    const bool has_normals = is_slot_of_normals(slot_of(texture));
    return {known->second,
            images_.at(key_of(texture)),
            {wrap_of(texture, 0), wrap_of(texture, 1)},
            sampler_setting(texture, "-gltf_filter", 0) == nearest_filter ? point_width : 1,
            has_normals ? static_cast<float>(number_at(texture.option("-bm"), 0, 1)) : 1};
  }

 private:
  using Key = std::tuple<std::string, Encoding, bool>;

  static Key key_of(const MaterialStatement& texture) {
    return {texture.value, encoding_of_slot(slot_of(texture)), lower_case(texture.keyword).ends_with("bump")};
  }

  const Topology& mesh_;
  const MeshAttributes& attributes_;
  std::map<Key, std::shared_ptr<FilteredImage>> images_;
  std::vector<std::pair<TextureLay, std::shared_ptr<const Buffer<Eigen::Vector2f>>>> lays_;
};

}  // namespace

std::string slot_of(const MaterialStatement& statement) {
  const std::string keyword = lower_case(statement.keyword);
  if (!statement.names_texture() || keyword == "refl") return "";
  return keyword.ends_with("bump") || keyword == "map_kn" ? normal_slot : keyword;
}

Encoding encoding_of_slot(const std::string& slot) {
  constexpr std::array of_colours{"map_kd", "map_ka", "map_ks", "map_ke", "map_tf", "color", "specular_glossiness"};
  const bool has_colours = std::ranges::any_of(of_colours, [&](const char* end) { return slot.ends_with(end); });
  return has_colours ? Encoding::srgb : Encoding::linear;
}

bool is_slot_of_normals(const std::string& slot) { return slot == normal_slot || slot.ends_with("normal"); }

FaceMaterials::FaceMaterials(const MeshAttributes& attributes, int face_count) : of_face(face_count, 0) {
  const std::vector<Material> library = parse_mtl(attributes.library);
  const FaceLabels labels(attributes, "material");
  std::map<int, int> numbers;
  for (int f = 0; f < face_count; ++f) {
    const auto [number, is_new] = numbers.try_emplace(labels.number(f), static_cast<int>(materials.size()));
    of_face[f] = number->second;
    if (!is_new) continue;
    const std::string name = labels.name(labels.number(f));
    const auto known = std::ranges::find(library, name, &Material::name);
    materials.push_back(known != library.end() ? *known : Material{name});
  }
}

Buffer<Vec3f> shading_normals(const TriangleMesh& mesh, const MeshAttributes& attributes, bool is_faceted) {
  const double least_cosine = is_faceted ? 2 : std::cos(CreaseOptions().angle * one_degree);
  Buffer<Vec3f> normals(mesh.halfedge_count());
  std::ranges::fill(normals, Vec3f::Zero());
  for_each_corner_value(mesh, attributes, "normal", 3, 3, [&](int h, const Dataset& table, int row) {
    if (const Vec3f given = row_in_floats<3>(table, row).normalized(); given.allFinite()) normals[h] = given;
  });
  const auto is_missing_here = [](const Vec3f& normal) { return normal.isZero(0); };
  if (std::ranges::none_of(normals, is_missing_here)) return normals;

  const Buffer<Vec3f> own = corner_normals(
      mesh, [&](int h) { return mesh.normal(face_of(h)).dot(mesh.normal(face_of(mesh.twin(h)))) < least_cosine; });
  for (std::size_t h = 0; h < own.size(); ++h) normals[h] = is_missing_here(normals[h]) ? own[h] : normals[h];
  return normals;
}

Buffer<Shade> corner_colours(const Topology& mesh, const MeshAttributes& attributes) {
  MeshAttributes linear;
  linear.color_space = attributes.color_space;
  for (const Domain domain : all_domains) {
    if (const Dataset* table = attributes.find(domain, "color", 3, 4)) linear.tables = {{{domain, "color"}, *table}};
  }
  if (linear.tables.empty()) return {};
  convert_colors(linear, ColorSpace::linear);
  const double full = full_intensity(linear.tables.begin()->second);

  Buffer<Shade> colours(mesh.halfedge_count());
  std::ranges::fill(colours, Shade::Ones());
  for_each_corner_value(mesh, linear, "color", 3, 4, [&](int h, const Dataset& table, int row) {
    for (int c = 0; c < static_cast<int>(width_of(table)); ++c) {
      if (std::isfinite(entry(table, row, c))) colours[h][c] = static_cast<float>(entry(table, row, c) / full);
    }
  });
  return colours;
}

Look::Look(const TriangleMesh& mesh, MeshAttributes attributes,
           const std::function<bool(const MaterialStatement&)>& is_wanted)
    : mesh_(mesh), attributes_(std::move(attributes)), materials_(attributes_, mesh.face_count()) {
  // Of a material's normal maps, a true one counts before one of bumps.
  std::map<std::pair<std::string, int>, const MaterialStatement*> chosen;
  for (int m = 0; m < std::ssize(materials_.materials); ++m) {
    for (const MaterialStatement& statement : materials_.materials[m].statements) {
      const std::string slot = slot_of(statement);
      if (slot.empty() || !attributes_.textures.contains(statement.value) || !is_wanted(statement)) continue;
      const MaterialStatement*& place = chosen[{slot, m}];
      if (place == nullptr || !lower_case(statement.keyword).ends_with("bump")) place = &statement;
    }
  }
  TextureLoader loader(mesh_, attributes_);
  for (const auto& [place, statement] : chosen) loader.ask_for(*statement);
  loader.decode_all();
  for (const auto& [place, statement] : chosen)
    slots_.try_emplace(place.first, materials_.materials.size()).first->second.textures[place.second] =
        loader.laid(*statement);
  for (auto& named : slots_) {
    Slot& slot = named.second;
    slot.densities.resize(mesh.face_count());
    parallel_for(mesh.face_count(), [&](int f) {
      if (const auto& texture = slot.textures[materials_.of_face[f]]) slot.densities[f] = density_of(*texture, mesh, f);
    });
  }
}

void Look::prepare_for(double texel_length) {
  for (auto& [name, slot] : slots_) {
    for (int f = 0; f < mesh_.face_count(); ++f) {
      if (const std::optional<LaidTexture>& texture = slot.textures[materials_.of_face[f]])
        texture->image->prepare_for(static_cast<float>(texel_length) * slot.densities[f]);
    }
  }
}

void Look::add_tangents(std::span<const Vec3f> normals) {
  std::map<const void*, std::shared_ptr<const Buffer<Tangent>>> by_lay;
  const auto tangents_of = [&](const Buffer<Eigen::Vector2f>& places) {
    Buffer<Complex> uv(places.size());
    std::ranges::transform(places, uv.begin(), [](const Eigen::Vector2f& p) { return Complex(p.x(), p.y()); });
    Buffer<Tangent> tangents = corner_tangents(mesh_.faces(), mesh_.positions(), normals, uv);
    for_each_corner_value(mesh_, attributes_, "tangent", 4, 4, [&](int h, const Dataset& table, int row) {
      const Tangent given = row_in_floats<4>(table, row);
      if (given.allFinite() && !given.head<3>().isZero(0)) tangents[h] << given.head<3>().normalized(), given.w();
    });
    return std::make_shared<const Buffer<Tangent>>(std::move(tangents));
  };
  for (auto& [name, slot] : slots_) {
    for (std::optional<LaidTexture>& texture : slot.textures) {
      if (!texture || !is_slot_of_normals(name)) continue;
      auto& tangents = by_lay[texture->uv.get()];
      if (!tangents) tangents = tangents_of(*texture->uv);
      texture->tangents = tangents;
    }
  }
}

}  // namespace subfield
