#pragma once

#include "subfield/formats/record.h"
#include "subfield/geometry/applications/advection.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/streamlines/streamlines.h"

/// The operators that define each kind of result, as a stage stores them by default. docs/operators.md has the
/// identities that tie them to its arrays, and formats/check/identities.h verifies those.
namespace subfield {

/// `selection`: from the vertices of a file, or of a decimated mesh, to those that were kept.
void put_selection(Record& record, std::span<const int> kept, std::size_t count);

/// `crease_d0`.
void put_crease_operator(Record& record, const Topology& mesh);

/// `connection_laplacian` and `mass`, with the metric `energy`.
void put_rosy_operators(Record& record, const SurfaceField& field);

/// `curl`, and for N of 3 or more `jacobian`, with the metric `distortion_mean`.
void put_integrability_operators(Record& record, const SurfaceField& field);

/// `factors/curl`, for a mesh too large for N copies.
void put_curl_factor(Record& record, const SurfaceField& field);

/// `cone_places`.
void put_grid_operator(Record& record, const SurfaceField& grid);

/// `corner_d0`.
void put_map_operator(Record& record, const Topology& mesh);

/// `gradient`, `M_X` and `seamless`, which make the Poisson problem.
void put_poisson_operators(Record& record, const SeamlessMap& map);

/// `interpolation`, from the vertices of the surface that the quads lie on. Those are its operands.
void put_quad_operator(Record& record, const QuadMesh& quads, const TriangleMesh& surface);

/// `interpolation`, from the mesh's vertices.
void put_streamline_operator(Record& record, const Streamlines& lines, const TriangleMesh& mesh);

/// `div` and `lumping`.
void put_transport_operators(Record& record, const TriangleMesh& fine);

void put_advection_operators(Record& record, AdvectionOperators& operators);
AdvectionOperators get_advection_operators(const Record& record);

}  // namespace subfield
