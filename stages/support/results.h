#pragma once

#include "subfield/formats/content.h"
#include "subfield/pipeline/stage.h"

/// What several stages store alike.
namespace subfield {

/// A record on the input's mesh, with its map to the user's file and that file's attributes.
Record on_mesh_of(const Record& input);

/// A record on a new mesh for the same surface. `nearest` is its map to the mesh before.
Record on_new_mesh(const Record& before, const TriangleMesh& mesh_before, const TriangleMesh& mesh, SourceMap nearest);

/// Warns of the attributes that the record has, as ones that a new mesh does not keep.
void tell_lost_attributes(StageContext& context, const Record& before);

/// For a stage that makes a new mesh: warns of the attributes that its first input has, and leaves none in `record`.
void drop_attributes(StageContext& context, Record& record);

/// A new mesh, with its size as metrics.
void store_mesh(Record& record, const TriangleMesh& mesh);

/// Replaces the mesh `whole` of a record by its split form. `parents` has the face of `whole` for each of the new ones.
void store_split_mesh(Record& record, const TriangleMesh& whole, const TriangleMesh& mesh,
                      std::span<const int> parents);

/// The field, with its curl and its number of singularities as metrics.
void store_field(Record& record, const TriangleMesh& mesh, const DirectionalField& field);

/// For a field whose singularities were found from its vectors: stores where it has no index, and warns of that.
void store_undefined_indices(StageContext& context, Record& record, const TriangleMesh& mesh,
                             const DirectionalField& field);

/// The two counts that are zero for a locally injective map.
void store_defects(Record& record, int flipped_faces, int wrong_cones);

/// The area of an integer-grid map.
void store_cells(Record& record, double area);

/// `/operators/curl`, which acts on the flattened `/field/vectors`.
void store_curl_operator(Record& record, const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
