#pragma once

#include "subfield/formats/record.h"
#include "subfield/geometry/remeshing/decimation.h"

/// A decimation's place in a record, and the marks that tell later stages what its meshes are for.
namespace subfield {

/// For a record whose `/mesh` is the decimation's. It keeps the `original` record's mesh, attributes and sources too.
void put_decimation(Record& record, const Decimation& decimation, const Record& original);
Decimation get_decimation(const Record& record);
Record get_original(const Record& record);

/// Whether the record's mesh is a decimation's. No stage may split its faces.
bool is_decimated(const Record& record);

/// Marks the mesh as the user's own, so that exports change nothing of it but its UVs.
void mark_as_unwrapped(Record& record);
bool is_unwrapped(const Record& record);

}  // namespace subfield
