#include "subfield/geometry/parameterization/integrate.h"

#include <algorithm>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/parameterization/complement.h"
#include "subfield/geometry/parameterization/grid_placement.h"
#include "subfield/geometry/parameterization/layout.h"
#include "subfield/geometry/parameterization/map_system.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The differential that the map should have, or the nearest one that can be integrated. For N = 1 and 2 it is real.
Mode closed_map_mode(const TriangleMesh& mesh, const DirectionalField& field, bool always_poisson) {
  Mode mode = field_mode(mesh, field, 1 % field.n);
  const ModeCurl curl = mode_curl(mesh, field.matching, field.n, mode);
  if (!always_poisson && !(curl.largest > curl_tolerance * curl.size)) return mode;
  return nearest_closed_mode(mesh, field.matching, field.n, mode);
}

/// The descendants of one cage face as a triangular grid, the same for every face. Point (i, j) is i steps from corner
/// 0 toward corner 1, and j steps toward corner 2.
struct PatchGrid {
  explicit PatchGrid(int levels) : side(1 << levels), upright(point(0, side) + 1) {
    corners = {point(0, 0), point(side, 0), point(0, side)};
    for (int level = 0; level < levels; ++level) {
      std::vector<int> finer(4 * corners.size());
      for (int h = 0; h < std::ssize(corners); ++h) {
        finer[first_half(h)] = corners[h];
        finer[corner_cut(h)] = finer[second_half(h)] = finer[next(centre_side(h))] =
            (corners[h] + corners[next(h)]) / 2;
      }
      corners = std::move(finer);
    }
    for (int f = 0; 3 * f < std::ssize(corners); ++f) {
      if (corners[3 * f] < corners[3 * f + 1]) upright[corners[3 * f]] = f;
    }
  }

  int point(int i, int j) const { return j * (side + 1) + i; }
  /// `steps` along halfedge `c` of the cage face.
  int on_side(int c, int steps) const {
    return c == 0 ? point(steps, 0) : c == 1 ? point(side - steps, steps) : point(0, side - steps);
  }

  int side;
  /// The face that has its corner 0 at each point and is turned as the cage face is.
  std::vector<int> upright;
  /// The point of each corner.
  std::vector<int> corners;
};

/// The way over the cage that an integration takes. It does not depend on the form.
struct Route {
  /// Its seams reach the `poles`.
  Route(const CoarseMatching& coarse, const DirectionalField& field, const IntegrationOptions& options,
        std::span<const int> poles = {})
      : cage(coarse.cage),
        levels(coarse.levels),
        seams(options.seams ? given_seams(cage, field, *options.seams)
                            : find_seams(cage, levels > 0 ? coarse.matching : std::span<const int>(field.matching),
                                         field.n, poles, options.avoided_by_seams)) {
    steps.reserve(cage.face_count());
    walk_faces(
        cage, seams.cut, [&](int f) { roots.push_back(f); }, [&](int h) { steps.push_back(next(cage.twin(h))); });
    wedges = wedge_numbers(cage, seams.cut);
  }

  TriangleMesh cage;
  int levels;
  Seams seams;
  /// A face of each component.
  std::vector<int> roots;
  /// For each other face, in the order of a spanning tree, the halfedge that leads to its new corner.
  Buffer<int> steps;
  Buffer<int> wedges;
};

/// Integrates a closed form along a spanning tree of the cage, and then inside each cage face.
class Walk {
 public:
  Walk(const Route& route, int n, const Mode& mode)
      : cage_(route.cage),
        levels_(route.levels),
        form_(mode.form),
        roots_(n, mode.frequency),
        seams_(route.seams),
        wedges_(route.wedges),
        grid_(levels_),
        wedge_uv_(std::ranges::max(wedges_) + 1, 0.0) {
    std::vector<bool> placed(wedge_uv_.size(), false);
    const auto place_head = [&](int h) {
      if (placed[wedges_[next(h)]]) return;
      placed[wedges_[next(h)]] = true;
      Complex length = 0;
      for (int i = 0; i < grid_.side; ++i) length += piece(h, i);
      wedge_uv_[wedges_[next(h)]] = wedge_uv_[wedges_[h]] + length;
    };
    for (const int f : route.roots) {
      placed[wedges_[3 * f]] = true;
      place_head(3 * f);
      place_head(3 * f + 1);
    }
    const Buffer<int>& steps = route.steps;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      constexpr std::size_t ahead = 16;
      if (i + ahead < steps.size()) {
        __builtin_prefetch(&wedges_[steps[i + ahead]]);
        __builtin_prefetch(&form_[face_of(descendant(steps[i + ahead], 0, levels_))]);
      }
      place_head(steps[i]);
    }
  }

  Buffer<Complex> corners() const {
    Buffer<Complex> uv(3 * form_.size());
    if (levels_ == 0) {
      parallel_for(cage_.halfedge_count(), [&](int h) { uv[h] = wedge_uv_[wedges_[h]]; });
      return uv;
    }
    parallel_blocks(cage_.face_count(), std::max(1, default_block >> (2 * levels_)), [&](int begin, int end) {
      std::vector<Complex> points(grid_.upright.size());
      for (int f = begin; f < end; ++f) {
        fill_patch(f, points);
        std::transform(grid_.corners.begin(), grid_.corners.end(), &uv[f * grid_.corners.size()],
                       [&](int p) { return points[p]; });
      }
    });
    return uv;
  }

 private:
  Complex combing(int f) const { return std::conj(roots_[seams_.first_vector[f]]); }
  Complex piece(int h, int i) const { return combing(face_of(h)) * form_[face_of(descendant(h, i, levels_))][h % 3]; }

  void fill_patch(int f, std::vector<Complex>& points) const {
    const EdgePair* patch = &form_[static_cast<std::size_t>(f) << (2 * levels_)];
    for (int i = 0; i < grid_.side * grid_.side; i += 2) __builtin_prefetch(patch + i);
    for (int c = 0; c < 3; ++c) {
      // Both faces walk an uncut edge along the same halfedge, and so get the same bits.
      const int h = 3 * f + c;
      const int walked = seams_.cut[h] || cage_.owns_edge(h) ? h : cage_.twin(h);
      points[grid_.on_side(c, 0)] = wedge_uv_[wedges_[h]];
      Complex offset = 0;
      for (int i = 1; i < grid_.side; ++i) {
        offset += piece(walked, i - 1);
        points[grid_.on_side(c, walked == h ? i : grid_.side - i)] = wedge_uv_[wedges_[walked]] + offset;
      }
    }
    for (int j = 1; j < grid_.side; ++j) {
      Complex offset = 0;
      for (int i = 1; i + j < grid_.side; ++i) {
        offset += patch[grid_.upright[grid_.point(i - 1, j)]].first;
        points[grid_.point(i, j)] = points[grid_.point(0, j)] + combing(f) * offset;
      }
    }
  }

  const TriangleMesh& cage_;
  int levels_;
  std::span<const EdgePair> form_;
  Roots roots_;
  const Seams& seams_;
  const Buffer<int>& wedges_;
  PatchGrid grid_;
  Buffer<Complex> wedge_uv_;
};

void place_components(const TriangleMesh& mesh, const DirectionalField& field, const Route& route,
                      const IntegrationOptions& options, std::span<Complex> uv) {
  if (route.roots.size() == 1 && !options.integer_grid) return;
  const Components components(route.cage);
  lay_out_components(components, route.levels, uv);
  if (options.integer_grid) move_onto_grid(mesh, field.singularities, components, route.levels, uv);
}

/// For N of 3 or more.
CornerUVs integrate_map(const TriangleMesh& mesh, const DirectionalField& field, const IntegrationOptions& options,
                        DirectionalField* combed) {
  const bool is_cut_on_cage = !options.seams && options.avoided_by_seams.empty();
  auto [mode, route] = side_by_side(
      [&] { return closed_map_mode(mesh, field, options.always_poisson); },
      [&] {
        return Route(is_cut_on_cage ? coarse_matching(mesh, field) : CoarseMatching{mesh, {}, 0}, field, options);
      });
  Buffer<Complex> uv = Walk(route, field.n, mode).corners();
  mode = {};  // Its memory serves the combed field.
  if (combed != nullptr) *combed = comb(mesh, field, route.seams);
  place_components(mesh, field, route, options, uv);
  return uv;
}

/// For N = 1 and 2. The critical points of a subdivided function need not lie where the cage's did.
CornerUVs integrate_function(const TriangleMesh& mesh, const DirectionalField& field, const IntegrationOptions& options,
                             DirectionalField* combed) {
  const Mode mode = closed_map_mode(mesh, field, options.always_poisson);
  const std::vector<int> without_index = vertices_without_index(mesh, field);
  std::vector<Singularity> singularities = critical_points(mesh, field.matching, field.n, mode);
  std::erase_if(singularities,
                [&](const Singularity& point) { return std::ranges::binary_search(without_index, point.vertex); });
  const std::vector<int> poles = poles_among(singularities, field.n);
  const Route route({mesh, {}, 0}, field, options, poles);
  Buffer<Complex> uv = Walk(route, field.n, mode).corners();
  add_complement(mesh, field, route.seams, poles, uv);
  if (combed != nullptr) {
    *combed = comb(mesh, field, route.seams);
    combed->singularities = std::move(singularities);
  }
  place_components(mesh, field, route, options, uv);
  return uv;
}

}  // namespace

CornerUVs integrate(const TriangleMesh& mesh, const DirectionalField& field, const IntegrationOptions& options,
                    DirectionalField* combed) {
  require_field_fits(mesh, field);
  if (!options.avoided_by_seams.empty() && options.avoided_by_seams.size() != mesh.twins().size())
    throw InputError("`avoided_by_seams` does not have an entry for each halfedge");
  return (field.n > 2 ? integrate_map : integrate_function)(mesh, field, options, combed);
}

}  // namespace subfield
