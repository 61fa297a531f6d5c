#pragma once

/// @file
/// The results of the jobs and of their steps, to and from their place in a Record. Arrays are shared, not copied.

#include "subfield/formats/record.h"
#include "subfield/geometry/jobs/results.h"

namespace subfield {

/// Stores `/mesh`, `/polygons`, `/source` and `/input`.
void put_surface(Record& record, const Surface& surface);
/// Reads them. Like each `get_`, it throws InputError if its part is absent or does not fit the rest.
Surface get_surface(const Record& record);

/// Stores the surface, `/field` and `/grid`.
void put_surface_field(Record& record, const SurfaceField& field);
/// Reads them.
SurfaceField get_surface_field(const Record& record);

/// Stores the field and `/parameterization`, with the map's metrics and its certificate.
void put_map(Record& record, const SeamlessMap& map);
/// Reads them.
SeamlessMap get_map(const Record& record);
/// From the metrics alone. Absent if the record has no map that was measured.
std::optional<MapFigures> get_map_figures(const Record& record);

/// Stores `/quads`, with their metrics and their certificate.
void put_surface_quads(Record& record, const SurfaceQuads& quads);
/// The same with the map that they came from.
void put_quad_result(Record& record, const QuadResult& quads);

/// The surface and its atlas, with the figures and the certificate. In a file, the atlas is the first set of UVs.
void put_surface_atlas(Record& record, const SurfaceAtlas& atlas);

/// Stores `/metrics/certified`, unless the certificate claims nothing.
void put_certificate(Record& record, const Certificate& certificate);
/// From the metrics alone, which records of every release have.
Certificate get_certificate(const Record& record);

/// Stores the metrics of a new mesh: its vertices and faces.
void put_mesh_size(Record& record, const Topology& mesh);
/// Those of a new field: its curl, its singularities, and how well it keeps its locks.
void put_field_figures(Record& record, const SurfaceField& field);
/// The two counts that are zero for a locally injective map.
void put_defects(Record& record, int flipped_faces, int wrong_cones);
/// The area of an integer-grid map.
void put_cells(Record& record, double area);
/// The faces of a valid map that rounding has flipped in the file that it was written to.
void put_spoilt_faces(Record& record, int faces);

}  // namespace subfield
