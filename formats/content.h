#pragma once

/// @file
/// Geometry to and from its place in a Record. Arrays are shared, not copied.
/// Each `get_` throws InputError if its part is absent or does not fit the rest.

#include <optional>
#include <string>

#include "subfield/formats/record.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/repair/polygon_soup.h"
#include "subfield/geometry/solvers/sparse_matrix.h"
#include "subfield/geometry/streamlines/streamlines.h"

namespace subfield {

/// Stores `/mesh`, with its creases and corners.
void put_mesh(Record& record, const TriangleMesh& mesh);
/// Reads `/mesh`.
TriangleMesh get_mesh(const Record& record);
/// The creases and corners that `get_mesh` gives its mesh, unchecked.
Features get_features(const Record& record);

/// Stores `/field`, with its matching, singularities and locks.
void put_field(Record& record, const DirectionalField& field);
/// Reads `/field`, which must fit `mesh`.
DirectionalField get_field(const Record& record, const Topology& mesh);

/// The vertices around which the field, or the one that it was subdivided from, vanishes. None are stored if none do.
void put_undefined_indices(Record& record, const std::vector<int>& vertices);
/// Reads them; none if they are absent.
std::vector<int> get_undefined_indices(const Record& record, const Topology& mesh);

/// The seams along which the field is combed, if its stage gave them.
void put_seams(Record& record, const std::vector<int>& halfedges);
/// Reads them, if they are there.
std::optional<std::vector<int>> get_seams(const Record& record);

/// Stores `/parameterization/uv`.
void put_uvs(Record& record, const CornerUVs& uv);
/// Reads `/parameterization/uv`, which must fit `mesh`.
CornerUVs get_uvs(const Record& record, const Topology& mesh);

/// Marks the field as that of an integer-grid map, with `QuantizedField::grid_lines`. Do so before `put_uvs`.
void put_grid_lines(Record& record, const std::vector<int>& halfedges);
/// Reads `/grid/lines`.
SharedArray<int> get_grid_lines(const Record& record);

/// The sizes, per vertex, that the cells of the field's map were designed to have. Empty if it was not designed for
/// any.
void put_cell_sizes(Record& record, const std::vector<double>& sizes);
/// Reads them; none if they are absent.
std::vector<double> get_cell_sizes(const Record& record, const Topology& mesh);

/// Stores `/quads`.
void put_quads(Record& record, const QuadMesh& quads);
/// Reads `/quads`.
QuadMesh get_quads(const Record& record);

/// Stores `/streamlines`.
void put_streamlines(Record& record, const Streamlines& lines);
/// Reads `/streamlines`, which must lie on `mesh`.
Streamlines get_streamlines(const Record& record, const Topology& mesh);

/// The map is of the cage, if the mesh is subdivided. Without one, the mesh is its own source.
void put_source(Record& record, const SourceMap& source);
/// Reads `/source`.
SourceMap get_source(const Record& record, const Topology& mesh);

/// As a CSR group in AnnData's encoding. It takes the matrix's memory.
void put_matrix(Record& record, const std::string& path, SparseMatrix matrix, const std::string& description);
/// Reads a matrix, such as "/operators/curl".
SparseMatrix get_matrix(const Record& record, const std::string& path);
/// The paths that `get_matrix` can read.
std::vector<std::string> matrix_paths(const Record& record);

/// Numbers in row-major order.
void put_numbers(Record& record, const std::string& path, const SharedArray<double>& values, Shape shape,
                 std::string description);
/// The same for vectors in space; `shape` ends in 3.
void put_vectors(Record& record, const std::string& path, const SharedArray<Vec3>& values, Shape shape,
                 std::string description);
/// The same for one column.
void put_vector(Record& record, const std::string& path, const Eigen::VectorXd& values, std::string description);
/// The same for a dense matrix.
void put_table(Record& record, const std::string& path, const Eigen::MatrixXd& values, std::string description);

}  // namespace subfield
