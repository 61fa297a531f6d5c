#pragma once

#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/subdivision/catmull_clark.h"
#include "subfield/pipeline/stage.h"

namespace subfield {

/// Parameters and sizes that several stage types declare alike.

Parameter levels_parameter(int least, std::string help);
/// Its default is the first of the further `choices`, or else Loop's.
Parameter scheme_parameter(Words choices, std::string help);
/// Nothing if it is left to the job.
std::optional<Scheme> scheme_of(const Parameters& parameters);
Parameter degree_parameter(int least);
Parameter cells_parameter(std::string help);
Parameter constraints_parameter(bool required = false);
Parameter creases_parameter();
Parameter size_parameter();
Parameter clean_parameter();
Parameter layout_parameter(Layout fallback);
Layout layout_of(const Parameters& parameters);

/// Throws InputError if the list has one of these words beside another.
void require_alone(const Words& list, const Words& words);

/// Any of the curvature, the boundary and the features, and of these further words.
Parameter align_parameter(std::string help, const Words& further, std::optional<Value> fallback = {});

/// The same for a mesh that stays as it is.
Parameter kept_mesh_align_parameter();

/// A function on the surface: an expression, or a file of values.
Parameter function_parameter(const std::string& name, std::string help, bool required = true);

/// Of a result that describes the subdivision by the stage's `levels`, and is on the cage.
Size refined_by_levels(const Parameters& parameters, Size input);
/// Of one that is on the fine mesh of its input.
inline Size on_fine_mesh(const Parameters& /*parameters*/, Size input) { return {input.fine_faces}; }

/// The metrics for the table that ends a run.
inline const Words map_headline{"flipped_faces", "wrong_cones", "integration_error", "distortion_mean",
                                "distortion_max"};
/// What an engineer asks of elements.
inline const Words element_figures{"aspect_ratio_max", "warp_max", "angle_min", "angle_max", "edge_length_min"};
inline Words with_element_figures(Words headline) {
  headline.insert(headline.end(), element_figures.begin(), element_figures.end());
  return headline;
}
inline const Words quads_headline = with_element_figures(
    {"quads", "irregular_vertices", "patches", "inverted_quads", "angle_deviation", "distance_to_input"});

}  // namespace subfield
