#pragma once

#include "subfield/formats/export/export.h"
#include "subfield/pipeline/parameters.h"

namespace subfield {

/// From the parameters of an `export` stage, in a job on the file `input`.
inline ExportOptions export_options(const Parameters& parameters, const Path& input) {
  return {.picture = {parameters.text("show"), parameters.integer("width"), parameters.real("azimuth"),
                      parameters.real("elevation")},
          .matrix = parameters.text("operator"),
          .polygons = parameters.has("polygons") ? std::optional(parameters.flag("polygons")) : std::nullopt,
          .matching_layout =
              parameters.text("matching_layout") == "plain" ? MatchingLayout::plain : MatchingLayout::directional,
          .input = input,
          .crease_lines = parameters.flag("crease_lines"),
          .patch_groups = parameters.flag("patch_groups")};
}

}  // namespace subfield
