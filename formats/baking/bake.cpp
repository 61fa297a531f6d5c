#include "subfield/formats/baking/bake.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/transfer/source_finder.h"

namespace subfield {
namespace {

/// For the name of its image.
std::string word_for_slot(const std::string& slot) {
  static const std::map<std::string, std::string> words{
      {colour_slot, "color"}, {normal_slot, "normal"}, {"map_ke", "emission"},
      {"map_ks", "specular"}, {"map_ka", "ambient"},   {"map_d", "opacity"},
      {"map_pm", "metallic"}, {"map_pr", "roughness"}, {"map_ns", "shininess"}};
  if (words.contains(slot)) return words.at(slot);
  return slot.substr(slot.starts_with("map_gltf_") ? 9 : slot.starts_with("map_") ? 4 : 0);
}

class Baker {
 public:
  Baker(Look& look, BakeTarget target, const BakeJob& job)
      : look_(look), target_(std::move(target)), job_(job), materials_(target_.materials.materials) {
    if (bakes_normals(job.plan, look)) {
      look_.add_tangents(job.source_normals);
      target_.tangents = corner_tangents(target_.mesh.faces(), target_.mesh.positions(), target_.normals, target_.uv);
    }
    slots_ = look.slots();
    const BakePlan& plan = job.plan;
    for (const auto& [name, is_planned] :
         {std::pair(colour_slot, plan.colours), {normal_slot, plan.normals}, {occlusion_slot, plan.occlusion}}) {
      if (is_planned) slots_.try_emplace(name, look.materials().materials.size());
    }
  }

  MeshAttributes bake() {
    std::vector<std::string> painted;
    for (const auto& [name, slot] : slots_) {
      if (twin_of(name) == name) painted.push_back(name);
    }
    std::vector<Image> images = painted.empty() ? std::vector<Image>() : paint(painted);

    MeshAttributes baked;
    std::map<std::string, std::string> files;
    for (std::size_t i = 0; i < images.size(); ++i) {
      files[painted[i]] = add_texture(baked, fmt::format("{}{}.png", baked_prefix, word_for_slot(painted[i])),
                                      shared_bytes(encode_png(std::exchange(images[i], {}))));
      baked.baked_textures.insert(files[painted[i]]);
    }
    baked.colors_are_baked = !colours_.empty();
    for (Material& material : materials_) {
      for (const auto& [name, slot] : slots_) {
        if (gets_slot(material, name)) put_texture(material, name, files.at(twin_of(name)));
      }
      if (material.name.empty() && !material.statements.empty()) material.name = baked_material_name;
    }
    std::erase_if(materials_, [](const Material& material) { return material.statements.empty(); });
    baked.library = format_mtl(materials_);
    return baked;
  }

 private:
  std::vector<Image> paint(std::span<const std::string> slots) {
    std::optional<RayScene> rays;
    if (job_.anchors != nullptr || job_.plan.occlusion) rays.emplace(look_.mesh());
    const Painters painters(look_, target_);
    look_.prepare_for(painters.texel_length());
    if (job_.plan.colours) colours_ = corner_colours(look_.mesh(), look_.attributes());
    if (job_.plan.occlusion && rays) occlusion_.emplace(look_.mesh(), *rays);

    std::function<void(std::span<SurfacePoint>)> project;
    if (job_.anchors != nullptr && rays) {
      project = [finder = SourceFinder(target_.mesh, target_.normals, *job_.anchors, *rays)](auto places) {
        finder.project(places);
      };
    }
    std::vector<Painter> all(slots.size());
    std::ranges::transform(slots, all.begin(), [&](const std::string& slot) { return painter_of(slot, painters); });
    return paint_images(target_, all, project);
  }

  bool is_plain_copy(const std::string& slot) const {
    return slot != colour_slot && !is_slot_of_normals(slot) && !(slot == occlusion_slot && job_.plan.occlusion);
  }

  /// The first slot that has the same image, as occlusion, roughness and metalness mostly do.
  std::string twin_of(const std::string& slot) const {
    const auto is_twin = [&](const auto& other) {
      return other.first == slot ||
             (is_plain_copy(slot) && is_plain_copy(other.first) && other.second.textures == slots_.at(slot).textures);
    };
    return std::ranges::find_if(slots_, is_twin)->first;
  }

  bool had_slot(const Material& material, const std::string& slot) const {
    const std::vector<Material>& given = look_.materials().materials;
    const auto found = std::ranges::find(given, material.name, &Material::name);
    return found != given.end() && slots_.at(slot).textures[found - given.begin()].has_value();
  }

  bool gets_slot(const Material& material, const std::string& slot) const {
    const BakePlan& plan = job_.plan;
    return had_slot(material, slot) || (slot == normal_slot && plan.normals) ||
           (slot == occlusion_slot && plan.occlusion) ||
           (slot == colour_slot && (plan.colours || plan.mixed_materials.contains(material.name)));
  }

  Painter painter_of(const std::string& name, const Painters& painters) const {
    const Look::Slot& slot = slots_.at(name);
    if (is_plain_copy(name)) return painters.of_slot(slot, encoding_of_slot(name));
    if (is_slot_of_normals(name)) return painters.of_normals(slot, job_.source_normals);
    if (name == occlusion_slot) return painters.of_occlusion(slot, occlusion_.value());
    // A material that had a texture keeps its factor. That of any other goes into the texture, which most readers of
    // OBJ show in its place.
    std::vector<Shade> factors;
    for (const Material& material : materials_) {
      const Vec3 factor = had_slot(material, name) ? base_colour_of(material) : Vec3::Ones();
      factors.emplace_back(factor.homogeneous().cast<float>());
    }
    return painters.of_colour(slot, colours_, std::move(factors));
  }

  void put_texture(Material& material, const std::string& slot, const std::string& file) const {
    static const std::map<std::string, std::string> spellings{{colour_slot, "map_Kd"}, {normal_slot, "norm"}};
    MaterialStatement texture{spellings.contains(slot) ? spellings.at(slot) : slot, file};
    if (const MaterialStatement* given = material.find(slot); given != nullptr && !is_slot_of_normals(slot)) {
      texture = {given->keyword, file, given->options};
      for (const char* option :
           {"-s", "-o", "-t", "-clamp", "-gltf_rotation", "-gltf_uv_set", "-gltf_wrap", "-gltf_filter"})
        texture.erase_option(option);
    }
    if (job_.uv_set > 0) texture.options.emplace_back("-gltf_uv_set", std::to_string(job_.uv_set));
    if (slot == colour_slot && !had_slot(material, slot)) material.set({"Kd", "1 1 1"});
    std::erase_if(material.statements, [&](const MaterialStatement& statement) { return slot_of(statement) == slot; });
    material.set(texture);
    if (slot == normal_slot) repeat_normal_map_as_bump(material);
  }

  Look& look_;
  BakeTarget target_;
  const BakeJob& job_;
  std::vector<Material> materials_;
  /// Those of the look, and empty ones for the plan.
  std::map<std::string, Look::Slot> slots_;
  Buffer<Shade> colours_;
  std::optional<Occlusion> occlusion_;
};

}  // namespace

bool bakes_normals(const BakePlan& plan, const Look& look) {
  return plan.normals ||
         std::ranges::any_of(look.slots(), [](const auto& slot) { return is_slot_of_normals(slot.first); });
}

void label_bare_faces(MeshAttributes& attributes, int face_count) {
  if (std::ranges::count(parse_mtl(attributes.library), baked_material_name, &Material::name) == 0) return;
  const FaceLabels labels(attributes, "material");
  LabelRuns runs;
  for (int f = 0; f < face_count; ++f) {
    if (f == 0 || labels.changes_at(f))
      runs.start(f, labels.number(f) < 0 ? baked_material_name : labels.name(labels.number(f)));
  }
  runs.add_to(attributes, "material", face_count);
}

MeshAttributes bake(Look& look, BakeTarget target, const BakeJob& job) {
  return Baker(look, std::move(target), job).bake();
}

}  // namespace subfield
