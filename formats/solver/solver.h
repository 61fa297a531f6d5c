#pragma once

#include "subfield/formats/attributes/codec.h"

/// Writers of meshes for solvers. docs/formats.md has the layout of each.
namespace subfield {

/// Gmsh's MSH 4.1, as text.
void write_gmsh(MeshOutput& output);
/// The model data of an Abaqus or CalculiX input file.
void write_abaqus(MeshOutput& output);
/// Nastran's bulk data.
void write_nastran(MeshOutput& output);

}  // namespace subfield
