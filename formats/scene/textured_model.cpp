#include "subfield/formats/scene/textured_model.h"

#include <algorithm>

#include "subfield/formats/baking/painters.h"
#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/scene/colour.h"
#include "subfield/geometry/atlas/quad_halves.h"

namespace subfield {
namespace {

Painter checkered_charts(std::span<const int> chart, int size) {
  constexpr int squares = 64;
  constexpr float shade_of_dark = 0.72F;
  return [chart, size](const TexelBand& band, std::span<const SurfacePoint>, std::span<Texel> image) {
    for (std::size_t i = 0; i < band.texels.size(); ++i) {
      const int texel = band.texels[i];
      const bool is_dark = ((texel % size * squares / size + texel / size * squares / size) & 1) != 0;
      Colour colour = colour_of(palette::patches[modulo(chart[band.own[i].face], palette::patches.size())]);
      colour *= is_dark ? shade_of_dark : 1;
      colour.w() = 1;
      image[texel] = TexelCodec::of(Encoding::linear).encode(colour);
    }
  };
}

}  // namespace

std::optional<TexturedModel> TexturedModel::of(const Record& record) {
  std::optional<Atlas> atlas = get_atlas(record);
  if (!atlas) return std::nullopt;
  if (!has(record, Part::quads)) {
    const TriangleMesh mesh = get_mesh(record);
    return TexturedModel{mesh, atlas->uv, std::move(atlas->chart), attributes_with_atlas(record, mesh)};
  }
  const QuadMesh quads = get_quads(record);
  if (quads.faces.empty()) return std::nullopt;
  TexturedModel model{halves_of(quads),
                      on_halves<Complex>(atlas->uv),
                      {},
                      on_halves_of_quads(get_quad_dress(record, quads).attributes, quads.faces.size())};
  for (const int chart : atlas->chart) model.chart.insert(model.chart.end(), 2, chart);
  model.attributes.tables[{Domain::corner, "uv"}] = table_of_uvs(model.uv);
  return model;
}

bool TexturedModel::has_colours() const {
  return has_colour_texture(attributes) ||
         std::ranges::any_of(all_domains, [&](Domain domain) { return attributes.find(domain, "color", 3, 4); });
}

Image TexturedModel::picture(int size) const {
  Look look(mesh, attributes, [](const MaterialStatement& texture) { return slot_of(texture) == colour_slot; });
  const BakeTarget target{mesh, uv, size, 0, look.materials()};
  const Painters painters(look, target);
  look.prepare_for(painters.texel_length());
  const std::size_t materials = look.materials().materials.size();
  const Look::Slot slot = look.slots().empty() ? Look::Slot(materials) : look.slots().at(colour_slot);
  const Buffer<Shade> colours = attributes.colors_are_baked ? Buffer<Shade>() : corner_colours(mesh, attributes);
  const Painter painter = has_colours()
                              ? painters.of_colour(slot, colours, std::vector<Shade>(materials, Shade::Ones()))
                              : checkered_charts(chart, size);
  return std::move(paint_images(target, {&painter, 1}, {}).front());
}

}  // namespace subfield
