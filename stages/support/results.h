#pragma once

#include "subfield/formats/results/calculus.h"
#include "subfield/formats/results/operators.h"
#include "subfield/formats/results/results.h"
#include "subfield/pipeline/stage.h"

namespace subfield {

/// A result as the record of a stage. It has the attributes of the stage's first input for as long as it has its faces,
/// and else the stage warns of their loss.
Record record_of(StageContext& context, const Surface& surface);
Record record_of(StageContext& context, const SurfaceField& field);
Record record_of(StageContext& context, const SeamlessMap& map);
Record record_of(StageContext& context, const QuadResult& quads);

/// The same for a field that the stage has made, with its metrics.
Record record_of_new_field(StageContext& context, const SurfaceField& field);

/// Warns of the attributes that the record has, as ones that a new mesh does not keep.
void warn_of_lost_attributes(StageContext& context, const Record& before);

/// The fine mesh of the operators' cage. It keeps only their way back to the user's file.
Surface fine_surface(const StoredOperators& operators, const TriangleMesh& fine);

/// Throws InputError unless the stage's first input, a field, is on the mesh of its second, the operators.
void require_same_mesh(const StageContext& context, const TriangleMesh& of_field, const TriangleMesh& of_operators);

/// Notes it if the surface is an imported mesh that would make a poor cage.
void advise_on_cage(StageContext& context, const Surface& surface);

}  // namespace subfield
