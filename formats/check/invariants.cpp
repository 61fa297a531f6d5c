#include "subfield/formats/check/invariants.h"

#include <algorithm>
#include <functional>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/check/identities.h"
#include "subfield/formats/check/required_parts.h"
#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/results/calculus.h"
#include "subfield/formats/results/operators.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quads/quad_patches.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

constexpr double identity_tolerance = 1e-8;

DirectionalField zero_field(const Topology& mesh) {
  return {.vectors = std::vector<Vec3>(mesh.face_count(), Vec3::Zero()),
          .matching = std::vector<int>(mesh.halfedge_count(), 0)};
}

class Inspector {
 public:
  explicit Inspector(const Record& record) : record_(record), surface_(get_mesh(record)) {}

  Inspection inspect_all() && {
    if (const std::vector<std::string> missing = missing_parts(record_); !missing.empty())
      add("the stage's parts are all there", false, fmt::format("it lacks {}", fmt::join(missing, ", ")));
    add("the mesh is an oriented manifold", true,
        fmt::format("{} vertices, {} faces", mesh_.vertex_count(), mesh_.face_count()));
    inspect(Part::mesh, [&] { surface_ = get_surface(record_); });
    inspect(Part::polygons, [&] { get_polygons(record_, mesh_); });
    inspect(has(record_, Part::attributes) ? Part::attributes : Part::materials, [&] {
      add("the attributes fit the mesh", true, fmt::format("{} arrays", get_attributes(record_).tables.size()));
    });
    inspect(Part::field, [&] { inspect_field(field_.emplace(get_field(record_, mesh_))); });
    inspect(Part::map, [&] { inspect_map(get_uvs(record_, mesh_)); });
    inspect(Part::quads, [&] { inspect_quads(get_quads(record_)); });
    inspect(has(record_, Part::quads) ? Part::quad_uvs : Part::atlas,
            [&] { inspect_atlas(get_atlas(record_).value()); });
    inspect(Part::streamlines, [&] { get_streamlines(record_, mesh_); });
    inspect(Part::hodge, [&] { inspect_hodge(); });
    inspect(Part::operators, [&] { inspect_operators(); });
    for (const Part part : {Part::advection, Part::convergence, Part::decimation, Part::transport, Part::spectrum}) {
      if (has(record_, part))
        leave_unchecked(fmt::format("the values of {}", path_of(part)),
                        "beyond the identities of their operators, only their stage can recompute them");
    }
    if ((field_ || has(record_, Part::atlas)) && !certificate_.empty()) compare("certified", int{certificate_.holds()});
    return {std::move(findings_), certificate_};
  }

 private:
  static constexpr auto uncertified = Finding::Verdict::uncertified;

  /// If the record has this part.
  void inspect(Part part, const std::function<void()>& inspection) {
    try {
      if (has(record_, part)) inspection();
    } catch (const MemoryError&) {
      throw;
    } catch (const Error& error) {
      add(fmt::format("{} is well formed", path_of(part)), false, error.what());
    }
  }

  void add(std::string what, bool holds, std::string detail, Finding::Verdict otherwise = Finding::Verdict::broken) {
    findings_.push_back({std::move(what), holds ? Finding::Verdict::holds : otherwise, std::move(detail)});
  }

  void leave_unchecked(std::string what, std::string why) {
    add(std::move(what), false, std::move(why), Finding::Verdict::unchecked);
  }

  void add_small(std::string what, double error) {
    add(std::move(what), error <= identity_tolerance, fmt::format("relative error {:.2g}", error));
  }

  void compare(const std::string& metric, double computed) {
    constexpr double agreement = 1e-6;
    constexpr double rounding = 1e-12;
    const std::optional<double> stored = record_.metric(metric);
    if (!stored) return;
    add(metric + " is as stored",
        *stored == computed || std::abs(*stored - computed) <= agreement * std::abs(computed) + rounding,
        fmt::format("{:.6g} (stored: {:.6g})", computed, *stored));
  }

  void compare_if_known(const std::string& metric, std::optional<double> computed) {
    if (computed) return compare(metric, *computed);
    if (record_.metric(metric)) leave_unchecked(metric + " is as stored", "the mesh that it refers to is not there");
  }

  void inspect_field(const DirectionalField& field) {
    std::vector<bool> has_index(mesh_.vertex_count(), true);
    for (const int v : vertices_without_index(mesh_, field)) has_index[v] = false;
    for (const int v : get_undefined_indices(record_, mesh_)) has_index[v] = false;
    const std::vector<int> numerator = numerators(mesh_, field.singularities);
    const Components components(mesh_);
    std::vector<bool> has_sum = components.closed;
    std::vector<std::int64_t> sums(components.count(), 0);
    int wrong = 0;
    for (int v = 0; v < mesh_.vertex_count(); ++v) {
      sums[components.of_vertex[v]] += numerator[v];
      if (!has_index[v]) has_sum[components.of_vertex[v]] = false;
      wrong +=
          int{has_index[v] && (numerator[v] % field.n - holonomy(mesh_, field.matching, field.n, v)) % field.n != 0};
    }
    add("the singularities agree with the matching", wrong == 0,
        fmt::format("{} singularities, {} vertices disagree", field.singularities.size(), wrong));
    wrong = 0;
    for (int c = 0; c < components.count(); ++c)
      wrong += int{has_sum[c] && sums[c] != std::int64_t{field.n} * components.euler_characteristic[c]};
    const auto undefined = std::count(has_index.begin(), has_index.end(), false);
    const std::string sum_rule = "the indices add up to the Euler characteristic";
    if (wrong == 0 && undefined > 0) {
      leave_unchecked(sum_rule,
                      fmt::format("the index is undefined at {} vertices, where the field vanishes", undefined));
    } else {
      add(sum_rule, wrong == 0, fmt::format("{} closed components disagree", wrong));
    }
    compare("curl_max", relative_curl(mesh_, field));
  }

  void inspect_map(const CornerUVs& uv) {
    // Flips and distortion are the map's own. Without a field, any will do to measure them.
    MapQuality quality = measure(mesh_, field_ ? *field_ : zero_field(mesh_), uv);
    if (!field_) quality.seam_error = quality.wrong_cones = 0;
    certificate_ &= certify(quality);
    add("no face is flipped", quality.flipped_faces == 0, fmt::format("{} flipped faces", quality.flipped_faces),
        uncertified);
    inspect_against_field(quality, uv);
    compare("flipped_faces", quality.flipped_faces);
    compare("distortion_mean", quality.distortion_mean);
    compare("distortion_max", quality.distortion_max);
    if (has(record_, Part::quads)) return;  // The distance is theirs.
    const Usability usability = measure_usability(surface_, uv);
    compare("distortion_median", usability.distortion_median);
    compare_if_known("folded_faces", usability.folded_faces);
    compare_if_known("distance_to_input", usability.distance);
  }

  void inspect_against_field(const MapQuality& quality, const CornerUVs& uv) {
    if (!field_) {
      for (const char* what : {"every angle sum is right", "the map is seamless"})
        leave_unchecked(what, "there is no /field to give its cones and its rotations");
      if (has(record_, Part::grid)) leave_unchecked("the map is an integer-grid map", "there is no /field");
      return;
    }
    add("every angle sum is right", quality.wrong_cones == 0, fmt::format("{} wrong angle sums", quality.wrong_cones),
        uncertified);
    add("the map is seamless", quality.seam_error <= seam_tolerance,
        fmt::format("relative error {:.2g}", quality.seam_error), uncertified);
    compare("wrong_cones", quality.wrong_cones);
    compare("integration_error", quality.integration_error);
    if (has(record_, Part::grid)) inspect_grid(*field_, quality, uv);
  }

  void inspect_grid(const DirectionalField& field, const MapQuality& quality, const CornerUVs& uv) {
    const SharedArray<int> lines = get_grid_lines(record_);
    const double error = integer_error(mesh_, field.singularities, lines, uv);
    certificate_ &= certify(quality, field.n == 4 ? error : 1);
    add("the map is an integer-grid map", certificate_.on_grid == true,
        fmt::format("its singularities, seams and {} held edges miss the grid by {:.2g} cells", lines.size(), error),
        uncertified);
    compare("integer_error", error);
    compare("cells", std::round(map_area(uv)));
  }

  void inspect_quads(const QuadMesh& quads) {
    const bool has_map = has(record_, Part::map);
    const TriangleMesh& input = surface_.imported();
    get_quad_dress(record_, quads);
    QuadQuality quality = measure(quads, input);
    if (!has_map) quality.same_topology = true;  // The record does not say what they were made for.
    if (!record_.metric("open_junctions")) quality.open_junctions.reset();  // It is then no claim of theirs.
    certificate_ &= certify(quality);
    add("the quads form an oriented manifold", quality.manifold,
        fmt::format("{} vertices, {} quads", quads.vertices.size(), quads.faces.size()), uncertified);
    if (has_map) {
      add("the quads have the input's topology", quality.same_topology,
          fmt::format("{} components, {} boundary loops", Components(input).count(), boundary_loop_count(input)),
          uncertified);
    }
    add("no quad is inverted", quality.inverted_quads == 0, fmt::format("{} inverted quads", quality.inverted_quads),
        uncertified);
    const int crossing = quality.crossing_quads.value_or(0);
    add("the quads cross only where the input does", crossing == 0, fmt::format("{} crossing quads", crossing),
        uncertified);
    compare("crossing_quads", crossing);
    if (const std::optional<int> open = quality.open_junctions) {
      add("sheets that meet in the input are joined", open == 0, fmt::format("{} open junctions", *open), uncertified);
      compare("open_junctions", *open);
    }
    if (const std::optional<double> lost = record_.metric("lost_groups")) {  // The file does not have their areas.
      certificate_ &= {.keeps_groups = *lost == 0};
      add("the run has lost no group", *lost == 0, fmt::format("{} lost groups", *lost), uncertified);
    }
    compare("quads", static_cast<double>(quads.faces.size()));
    if (has_map) compare("sound", int{quality.sound()});
    compare("irregular_vertices", quality.irregular_vertices);
    const QuadPatches patches = patches_of(quads);
    compare("patches", patches.count);
    compare("longest_strip_share", patches.longest_strip_share);
    compare("inverted_quads", quality.inverted_quads);
    compare("scaled_jacobian_min", quality.scaled_jacobian_min);
    compare("angle_deviation", quality.angle_deviation);
    compare("aspect_ratio_max", quality.aspect_ratio_max);
    compare("warp_max", quality.warp_max);
    compare("angle_min", quality.angle_min);
    compare("angle_max", quality.angle_max);
    compare("edge_length_min", quality.edge_length_min);
    compare("edge_length_mean", quality.edge_length_mean);
    compare("edge_length_spread", quality.edge_length_spread);
    compare("distance_to_input", distance_to_input(quads, input));
  }

  void inspect_atlas(const Atlas& stored) {
    const bool is_of_quads = has(record_, Part::quads);
    if (!is_of_quads) attributes_with_atlas(record_, mesh_);
    const AtlasQuality quality =
        (is_of_quads ? measured_atlas(get_quads(record_), stored.uv, stored.texture_size, stored.padding)
                     : measured_atlas(mesh_, stored.uv, stored.texture_size, stored.padding))
            .quality;
    certificate_ &= certify(quality);
    for (const auto& [what, metric, faces] :
         {std::tuple("the atlas flips no face", "flipped_atlas_faces", quality.flipped_faces),
          {"no two faces overlap in the atlas", "overlapping_faces", quality.overlapping_faces},
          {"the charts keep their padding, in the unit square", "crowded_faces", quality.crowded_faces}}) {
      add(what, faces == 0, fmt::format("{} faces at fault", faces), uncertified);
      compare(metric, faces);
    }
    compare("charts", quality.charts);
    compare("coverage", quality.coverage);
    compare("texture_efficiency", quality.texture_efficiency());
  }

  void inspect_hodge() {
    if (!has(record_, Part::operators)) return leave_unchecked("the Hodge parts", "their operators are not stored");
    const SparseMatrix projection = get_operator(record_, "P");
    const SparseMatrix mass = get_operator(record_, "M_gamma");
    std::vector<Eigen::VectorXd> forms;
    std::vector<std::vector<double>> arrays{record_.series(path_of(Part::vectors))};
    for (const char* part : hodge_part_names) arrays.push_back(get_hodge_part(record_, part));
    for (const std::vector<double>& values : arrays) {
      if (std::ssize(values) != projection.cols() || mass.cols() != projection.rows() || mass.rows() != mass.cols()) {
        return add("the Hodge parts fit the operators", false, fmt::format("one has {} numbers", values.size()));
      }
      forms.emplace_back(projection * Eigen::Map<const Eigen::VectorXd>(values.data(), projection.cols()));
    }
    const double size = std::max(forms[0].dot(mass * forms[0]), std::numeric_limits<double>::min());
    const Eigen::VectorXd rest = forms[0] - forms[1] - forms[2] - forms[3];
    add_small("the Hodge parts add up to the field", std::sqrt(rest.dot(mass * rest) / size));
    double overlap = 0;
    for (int i = 1; i <= 3; ++i) overlap = std::max(overlap, std::abs(forms[i].dot(mass * forms[i % 3 + 1])));
    add_small("the Hodge parts are orthogonal", overlap / size);
  }

  void inspect_operators() {
    const std::vector<std::string> names = operator_names(record_);
    int wrong = 0;
    for (const std::string& name : names) wrong += int{!get_operator(record_, name).coeffs().allFinite()};
    if (!names.empty())
      add("the operators are finite CSR matrices", wrong == 0, fmt::format("{} matrices", names.size()));
    for (const std::string group : {"coarse", "fine", "branched"}) {
      for (const auto& [second, first] : {std::pair{"d1", "d0"}, {"curl", "d0_gamma"}}) {
        if (!has_operator(record_, group + "/" + first)) continue;
        const SparseMatrix a = get_operator(record_, group + "/" + second);
        const SparseMatrix b = get_operator(record_, group + "/" + first);
        add_small(fmt::format("{}: {} {} = 0", group, second, first), a.cols() == b.rows() ? multiply(a, b).norm() : 1);
      }
    }
    for (const auto& [what, error] : operator_identities(record_)) add_small(what, error);
  }

  const Record& record_;
  Surface surface_;
  const TriangleMesh& mesh_ = surface_.mesh;
  std::optional<DirectionalField> field_;
  std::vector<Finding> findings_;
  Certificate certificate_;
};

}  // namespace

Inspection check_invariants(const Record& record) { return Inspector(record).inspect_all(); }

}  // namespace subfield
