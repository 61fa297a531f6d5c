#pragma once

#include "subfield/formats/dressing/dressing.h"
#include "subfield/pipeline/parameters.h"

/// The parameters of the stages that make an atlas.
namespace subfield {

Parameter texture_size_parameter();
Parameter padding_parameter();
TextureOptions texture_options_of(const Parameters& parameters);

Parameter bake_parameter();
Baking baking_of(const Parameters& parameters);

}  // namespace subfield
