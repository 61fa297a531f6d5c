#pragma once

#include <functional>

#include "subfield/geometry/quads/draped_quads.h"

/// Placing one vertex by trial. That is slower than a Newton step, but needs no derivative: it gets out of an inverted
/// quad, and finds the ridge of a rough surface.
namespace subfield {

/// What the quads at `v` cost with that vertex at `position`: little for skew and stretch, and steeply more as one of
/// them gets unsound. It stops adding once the cost is `too_much`.
double shape_cost(const DrapedQuads& draped, int v, const Vec3& position, double too_much);

/// The least soundness of the same quads.
double least_soundness(const DrapedQuads& draped, int v, const Vec3& position);

enum class Ground { surface, space };

/// Of a place for a vertex. Most are no better than the best so far, whose cost is `too_much`; from there on, any value
/// will do.
using PlaceCost = std::function<double(int v, const Vec3& position, double too_much)>;

/// Tries the `leaps`, and then steps of several lengths all around, and moves `v` to the cheapest place. It takes none
/// that makes the worst of sound quads worse, unless that stays above `floor`. False if the vertex stays.
bool search_place(DrapedQuads& draped, int v, Ground ground, double floor, const PlaceCost& cost,
                  std::span<const Vec3> leaps = {});

/// The vertices of these quads, ascending.
std::vector<int> vertices_of(const QuadRings& rings, std::span<const int> quads);
std::vector<int> quads_around(const QuadRings& rings, std::span<const int> vertices);

}  // namespace subfield
