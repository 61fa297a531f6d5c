#pragma once

#include "subfield/geometry/repair/polygon_soup.h"
#include "subfield/pipeline/parameters.h"

/// Records from a caller's arrays. Each checks what it is given, and has its messages in the attributes `notes` and
/// `warnings`, as a stage's result does.
namespace subfield::python {

Record mesh_record(const Dataset& vertices, const Dataset& faces, const BuildOptions& options);

/// Each takes the record of a mesh.
Record with_creases(const Record& mesh, const Dataset& creases, const Dataset& corners);
/// `matching` is "principal", "curl", or one for each halfedge.
Record with_field(const Record& mesh, const Dataset& vectors, const TextOrArray& matching);
/// The map is certified if the record has its field.
Record with_map(const Record& input, const Dataset& uv);
Record with_quads(const Record& mesh, const Dataset& points, const Dataset& faces);

/// A field's record with the creases and corners of another record of its mesh.
Record with_features_of(const Record& field, const Record& mesh);

/// The mesh of any result, with its attributes.
Record mesh_of(const Record& result);

/// The field of a map, without the map.
Record field_of(const Record& map);

/// Those that can be assembled for a result; and a record that has just one of them.
Words explicit_operator_names(const Record& result);
Record explicit_operator(const Record& result, const std::string& name);

/// Of the faces of a map, and of the quads.
Dataset distortions_of(const Record& map);
Dataset patches_in(const Record& quads);
Dataset jacobians_of(const Record& quads);

}  // namespace subfield::python
