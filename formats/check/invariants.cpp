#include "subfield/formats/check/invariants.h"

#include <algorithm>
#include <functional>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/check/required_parts.h"
#include "subfield/formats/content.h"
#include "subfield/formats/origin.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/quality.h"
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
  Inspector(const Record& record, TriangleMesh mesh, std::vector<Finding>& findings)
      : record_(record), mesh_(std::move(mesh)), findings_(findings) {}

  void inspect_all() {
    add("the mesh is an oriented manifold", true,
        fmt::format("{} vertices, {} faces", mesh_.vertex_count(), mesh_.face_count()));
    inspect("/polygons", [&] { get_polygons(record_, mesh_); });
    inspect(record_.has("/attributes") ? "/attributes" : "/materials", [&] {
      add("the attributes fit the mesh", true, fmt::format("{} arrays", get_attributes(record_).tables.size()));
    });
    inspect("/field", [&] { inspect_field(field_.emplace(get_field(record_, mesh_))); });
    inspect("/parameterization", [&] { inspect_map(get_uvs(record_, mesh_)); });
    inspect("/quads", [&] { inspect_quads(get_quads(record_)); });
    inspect("/hodge", [&] { inspect_hodge(); });
    inspect("/operators", [&] { inspect_operators(); });
    for (const char* group : {"/advection", "/convergence", "/decimation", "/emd", "/spectrum"}) {
      if (record_.has(group))
        leave_unchecked(fmt::format("the values of {}", group), "only their stage can recompute them");
    }
  }

 private:
  /// If the record has this part.
  void inspect(const std::string& part, const std::function<void()>& inspection) {
    try {
      if (record_.has(part)) inspection();
    } catch (const MemoryError&) {
      throw;
    } catch (const InputError& error) {
      add(part + " is well formed", false, error.what());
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
    const MapQuality quality = measure(mesh_, field_ ? *field_ : zero_field(mesh_), uv);
    add("no face is flipped", quality.flipped_faces == 0, fmt::format("{} flipped faces", quality.flipped_faces),
        Finding::Verdict::not_injective);
    inspect_against_field(quality, uv);
    compare("flipped_faces", quality.flipped_faces);
    compare("distortion_mean", quality.distortion_mean);
    compare("distortion_max", quality.distortion_max);
    compare("distortion_median", median_distortion(mesh_, uv));
    compare_if_known("folded_faces", count_folded_faces(record_, mesh_));
    // With quads, the distance is theirs.
    if (!record_.has("/quads")) compare_if_known("distance_to_input", measure_distance_to_input(record_, mesh_));
  }

  void inspect_against_field(const MapQuality& quality, const CornerUVs& uv) {
    if (!field_) {
      for (const char* what : {"every angle sum is right", "the map is seamless"})
        leave_unchecked(what, "there is no /field to give its cones and its rotations");
      if (record_.has("/grid")) leave_unchecked("the map is an integer-grid map", "there is no /field");
      return;
    }
    add("every angle sum is right", quality.wrong_cones == 0, fmt::format("{} wrong angle sums", quality.wrong_cones),
        Finding::Verdict::not_injective);
    add_small("the map is seamless", quality.seam_error);
    compare("wrong_cones", quality.wrong_cones);
    compare("integration_error", quality.integration_error);
    if (record_.has("/grid")) inspect_grid(*field_, uv);
  }

  void inspect_grid(const DirectionalField& field, const CornerUVs& uv) {
    const SharedArray<int> lines = get_grid_lines(record_);
    const double error = integer_error(mesh_, field.singularities, lines, uv);
    add("the map is an integer-grid map", field.n == 4 && error <= integer_tolerance,
        fmt::format("its singularities, seams and {} held edges miss the grid by {:.2g} cells", lines.size(), error),
        Finding::Verdict::off_grid);
    compare("integer_error", error);
    compare("cells", std::round(map_area(uv)));
  }

  void inspect_quads(const QuadMesh& quads) {
    constexpr auto unsound = Finding::Verdict::unsound_quads;
    const bool has_map = record_.has("/parameterization");
    const TriangleMesh input = get_input(record_, mesh_);
    const QuadQuality quality = measure(quads, input);
    add("the quads form an oriented manifold", quality.manifold,
        fmt::format("{} vertices, {} quads", quads.vertices.size(), quads.faces.size()), unsound);
    if (has_map) {
      add("the quads have the input's topology", quality.same_topology,
          fmt::format("{} components, {} boundary loops", Components(input).count(), boundary_loop_count(input)),
          unsound);
    }
    add("no quad is inverted", quality.inverted_quads == 0, fmt::format("{} inverted quads", quality.inverted_quads),
        unsound);
    compare("quads", static_cast<double>(quads.faces.size()));
    if (has_map) compare("sound", int{quality.sound()});
    compare("irregular_vertices", quality.irregular_vertices);
    compare("inverted_quads", quality.inverted_quads);
    compare("scaled_jacobian_min", quality.scaled_jacobian_min);
    compare("angle_deviation", quality.angle_deviation);
    compare("edge_length_spread", quality.edge_length_spread);
    compare("distance_to_input", distance_to_input(quads, input));
  }

  void inspect_hodge() {
    const SparseMatrix projection = get_matrix(record_, "/operators/P");
    const SparseMatrix mass = get_matrix(record_, "/operators/M_gamma");
    std::vector<Eigen::VectorXd> forms;
    for (const char* path : {"/field/vectors", "/hodge/exact", "/hodge/coexact", "/hodge/harmonic"}) {
      const std::vector<double> values = record_.series(path);
      if (std::ssize(values) != projection.cols() || mass.cols() != projection.rows() || mass.rows() != mass.cols()) {
        return add("the Hodge parts fit the operators", false, path);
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
    std::vector<std::string> paths = matrix_paths(record_);
    std::erase_if(paths, [](const std::string& path) { return !path.starts_with("/operators/"); });
    int wrong = 0;
    for (const std::string& path : paths) wrong += int{!get_matrix(record_, path).coeffs().allFinite()};
    if (!paths.empty())
      add("the operators are finite CSR matrices", wrong == 0, fmt::format("{} matrices", paths.size()));
    for (const std::string group : {"coarse", "fine", "branched"}) {
      for (const auto& [second, first] : {std::pair{"d1", "d0"}, {"curl", "d0_gamma"}}) {
        if (!record_.has(fmt::format("/operators/{}/{}", group, first))) continue;
        const SparseMatrix a = get_matrix(record_, fmt::format("/operators/{}/{}", group, second));
        const SparseMatrix b = get_matrix(record_, fmt::format("/operators/{}/{}", group, first));
        add_small(fmt::format("{}: {} {} = 0", group, second, first), a.cols() == b.rows() ? multiply(a, b).norm() : 1);
      }
    }
  }

  const Record& record_;
  TriangleMesh mesh_;
  std::optional<DirectionalField> field_;
  std::vector<Finding>& findings_;
};

}  // namespace

std::vector<Finding> check_invariants(const Record& record) {
  std::vector<Finding> findings;
  if (const std::vector<std::string> missing = missing_parts(record); !missing.empty()) {
    findings.push_back({"the stage's parts are all there", Finding::Verdict::broken,
                        fmt::format("it lacks {}", fmt::join(missing, ", "))});
  }
  // Without a mesh, nothing else has a meaning.
  Inspector(record, get_mesh(record), findings).inspect_all();
  return findings;
}

}  // namespace subfield
