#pragma once

#include "subfield/formats/content.h"
#include "subfield/pipeline/stage.h"

/// Measuring a result, as metrics in its record and as warnings.
namespace subfield {

/// The record of the map `uv` of the context's first input, whose mesh and field these are. With `usability`, it also
/// says how well the surface and its map serve as a result of their own.
Record certified_map(StageContext& context, const TriangleMesh& mesh, const DirectionalField& given,
                     const CornerUVs& uv, bool usability);

/// Adds to the record the quads that were made for `surface`, with their distance from `input`.
void certify_quads(StageContext& context, Record& record, const QuadMesh& quads, const Topology& surface,
                   const TriangleMesh& input, double distance);

}  // namespace subfield
