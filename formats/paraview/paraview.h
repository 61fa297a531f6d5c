#pragma once

#include "subfield/formats/io/files.h"
#include "subfield/formats/scene/scene.h"

/// Both writers store the scene as a Grid.
namespace subfield {

/// With a time series, also a numbered `.vtu` per time and a `.pvd` that lists them.
void write_vtu(OutputFiles& files, const Path& path, const Scene& scene);

/// The XML, and beside it `<name>.xdmf.h5` with the arrays as ParaView needs them.
void write_xdmf(OutputFiles& files, const Path& path, const Scene& scene);

}  // namespace subfield
