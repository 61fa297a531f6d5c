#pragma once

#include <fmt/core.h>

#include "subfield/formats/content.h"
#include "subfield/pipeline/stage.h"

/// What several stages store or declare alike.
namespace subfield {

/// A record on the input's mesh, with its map to the user's file.
Record on_mesh_of(const Record& input);

/// A new mesh, with its size as metrics.
void store_mesh(Record& record, const TriangleMesh& mesh);

/// The field, with its curl and its number of singularities as metrics.
void store_field(Record& record, const TriangleMesh& mesh, const DirectionalField& field);

/// The two counts that are zero for a locally injective map.
void store_defects(Record& record, int flipped_faces, int wrong_cones);

/// `/operators/curl`, which acts on the flattened `/field/vectors`.
void store_curl_operator(Record& record, const TriangleMesh& mesh, const DirectionalField& field);

/// Says so if the first input is an imported mesh that is too dense or too badly shaped to be a good cage.
void advise_on_cage(StageContext& context, const TriangleMesh& mesh);

Parameter levels_parameter(int least, std::string help);
Parameter store_operators_parameter();

/// The load of a stage that takes this many bytes per face.
template <int Bytes>
Load load_per_face(const Parameters& /*parameters*/, Load input) {
  return {input.elements, input.width, Bytes * input.elements};
}

/// The same on each sheet of each face after the stage's `levels`.
Load subdivided_load(const Parameters& parameters, Load input, double bytes_per_face, double bytes_per_sheet);

}  // namespace subfield
