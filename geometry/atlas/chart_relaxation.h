#pragma once

#include "subfield/geometry/atlas/chart.h"

namespace subfield {

/// Gives a chart the area of its faces, in the mesh's units.
void scale_to_true_area(const TriangleMesh& mesh, Chart& chart);

/// That, and then their shapes as nearly as it can: Newton steps on the symmetric Dirichlet energy (Smith and Schaefer
/// 2015), which flip no face. It must have none that is flipped. A face counts as at least `least_height` high.
void relax(const TriangleMesh& mesh, Chart& chart, double least_height);

}  // namespace subfield
