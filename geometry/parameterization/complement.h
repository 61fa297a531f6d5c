#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/fields/seams.h"

/// A curl-free field of one or two vectors is the gradient of one function u, which for N = 2 may change its sign
/// across a seam. A map needs a second one.
namespace subfield {

/// The singularities of the real `mode`, which is the differential of u, by how often that changes its sign around each
/// vertex. They are the cones of every locally injective map that has this u.
std::vector<Singularity> critical_points(const Topology& mesh, std::span<const int> matching, int n, const Mode& mode);

/// A maximum or a minimum of u. No locally injective map has one, as the other coordinate winds around it.
inline bool is_pole(int numerator, int n) { return n <= 2 && numerator >= n; }
std::vector<int> poles_among(std::span<const Singularity> singularities, int n);

/// Gives each corner, which has u as its real part, the v whose gradient is nearest to that of u turned by a right
/// angle, without flipping a face where that can be avoided.
///
/// It is seamless, but for the edges at the `poles`: as on a globe, each face there has a v of its own for the pole.
/// The `seams` must reach them.
void add_complement(const TriangleMesh& mesh, const DirectionalField& field, const Seams& seams,
                    std::span<const int> poles, std::span<Complex> uv);

}  // namespace subfield
