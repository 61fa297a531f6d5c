#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/dressing/choices.h"
#include "subfield/formats/dressing/dressing.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The materials that no face has keep their settings. Their textures fit nothing any more.
void add_idle_materials(MeshAttributes& baked, const MeshAttributes& given) {
  std::vector<Material> materials = parse_mtl(baked.library);
  for (Material material : parse_mtl(given.library)) {
    if (std::ranges::count(materials, material.name, &Material::name) > 0) continue;
    std::erase_if(material.statements, [](const MaterialStatement& statement) { return !slot_of(statement).empty(); });
    materials.push_back(std::move(material));
  }
  baked.library = format_mtl(materials);
}

MeshAttributes baked_over(Look& look, const Atlas& atlas, int uv_set, const BakePlan& plan, bool is_asset) {
  const SharedArray<Vec3f> normals =
      bakes_normals(plan, look) ? shading_normals(look.mesh(), look.attributes(), is_asset) : Buffer<Vec3f>();
  MeshAttributes baked =
      bake(look, {look.mesh(), atlas.uv, atlas.texture_size, atlas.padding, look.materials(), normals},
           {.plan = plan, .source_normals = normals, .uv_set = uv_set});
  add_idle_materials(baked, look.attributes());
  return baked;
}

}  // namespace

Record dressed_atlas(const Record& input, AtlasOptions options, int uv_set, const Baking& baking,
                     const Observer& observer) {
  if (uv_set != 0 && uv_set != 1) throw InputError(fmt::format("the set of UVs must be 0 or 1, not {}", uv_set));
  const std::optional<Record> as_shown = with_faces_of_asset(input);
  if (as_shown)
    observer.note("the faces that the repair turned or dropped have charts of their own, as the asset shows them");
  const Record& shown = as_shown ? *as_shown : input;
  Surface surface = get_surface(shown);
  surface.is_unwrapped = false;
  const MeshAttributes attributes = get_attributes(shown);
  std::ranges::move(face_labels(attributes, surface.mesh.face_count(), {"material"}),
                    std::back_inserter(options.labels));

  const auto is_wanted = [&](const MaterialStatement& texture) {
    return is_asked_for(texture, baking) || (baking.automatic && uv_set_of(texture) == uv_set);
  };
  auto [atlas, look] = side_by_side([&] { return make_atlas(surface, options, observer.during(0, 0.7)); },
                                    [&] { return Look(surface.mesh, attributes, is_wanted); });
  const AtlasDress dress{uv_set, baked_over(look, atlas, uv_set, plan_for(baking, look), has(shown, Part::asset))};
  tell_of_baking(dress.baked, atlas.texture_size, observer);

  Record record;
  copy_attributes(shown, record);
  put_surface_atlas(record, atlas);
  put_atlas_dress(record, dress);
  return record;
}

}  // namespace subfield
