#pragma once

#include "subfield/formats/io/side_outputs.h"
#include "subfield/formats/paraview/grid.h"

/// Both writers store the scene as a Grid.
namespace subfield {

/// With a time series, also a numbered `.vtu` per time and a `.pvd` that lists them.
void write_vtu(OutputFile& file, SideOutputs& beside, const Scene& scene, const Grid& grid);

/// The XML, and beside it `<name>.xdmf.h5` with the arrays as ParaView needs them.
void write_xdmf(OutputFile& file, SideOutputs& beside, const Scene& scene, const Grid& grid);

}  // namespace subfield
