#include "subfield/stages/support/texturing.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/stages/support/declarations.h"

namespace subfield {

Parameter texture_size_parameter() {
  Parameter size =
      Parameter::count("texture_size", 1, largest_texture_size,
                       fmt::format("Texels along a side of the texture; by default {}, or more if the charts need it",
                                   usual_texture_size));
  size.symbol = "TEXELS";
  return size;
}

Parameter padding_parameter() {
  Parameter padding =
      Parameter::integer("padding", TextureOptions().padding, 0, widest_padding, "The least gap between two charts");
  padding.symbol = "TEXELS";
  return padding;
}

TextureOptions texture_options_of(const Parameters& parameters) {
  return {parameters.count("texture_size"), parameters.integer("padding")};
}

Parameter bake_parameter() {
  return {.name = "bake",
          .type = Parameter::Type::list,
          .help = "The textures that are made; `auto` bakes what the input has and the result would lose",
          .fallback = Words{"auto"},
          .choices = {"color", "normal", "occlusion", "auto", "off"},
          .check = [](const Value& words) { require_alone(std::get<Words>(words), {"off"}); }};
}

Baking baking_of(const Parameters& parameters) {
  const auto lists = [&](const char* word) { return std::ranges::count(parameters.list("bake"), word) > 0; };
  return {lists("color"), lists("normal"), lists("occlusion"), lists("auto")};
}

}  // namespace subfield
