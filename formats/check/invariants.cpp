#include "subfield/formats/check/invariants.h"

#include <fmt/format.h>

#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/content.h"
#include "subfield/formats/origin.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

constexpr double identity_tolerance = 1e-8;

class Inspector {
 public:
  explicit Inspector(const Record& record) : record_(record), mesh_(get_mesh(record)) {
    add("the mesh is an oriented manifold", true,
        fmt::format("{} vertices, {} faces", mesh_.vertex_count(), mesh_.face_count()));
    if (record.has("/polygons")) get_polygons(record, mesh_);
    if (const std::size_t tables = get_attributes(record).tables.size(); tables > 0)
      add("the attributes fit the mesh", true, fmt::format("{} arrays", tables));
    if (record.has("/field")) inspect_field(get_field(record, mesh_));
    if (record.has("/quads")) inspect_quads(get_quads(record));
    if (record.has("/hodge")) inspect_hodge();
    inspect_operators();
  }

  std::vector<Finding> findings;

 private:
  void add(std::string what, bool holds, std::string detail, Finding::Verdict otherwise = Finding::Verdict::broken) {
    findings.push_back({std::move(what), holds ? Finding::Verdict::holds : otherwise, std::move(detail)});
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

  void inspect_field(const DirectionalField& field) {
    const std::vector<int> numerator = numerators(mesh_, field.singularities);
    const Components components(mesh_);
    std::vector<std::int64_t> sums(components.count(), 0);
    int wrong = 0;
    for (int v = 0; v < mesh_.vertex_count(); ++v) {
      wrong += int{(numerator[v] % field.n - holonomy(mesh_, field.matching, field.n, v)) % field.n != 0};
      sums[components.of_vertex[v]] += numerator[v];
    }
    add("the singularities agree with the matching", wrong == 0,
        fmt::format("{} singularities, {} vertices disagree", field.singularities.size(), wrong));
    wrong = 0;
    for (int c = 0; c < components.count(); ++c)
      wrong += int{components.closed[c] && sums[c] != std::int64_t{field.n} * components.euler_characteristic[c]};
    add("the indices add up to the Euler characteristic", wrong == 0,
        fmt::format("{} closed components disagree", wrong));
    compare("curl_max", relative_curl(mesh_, field));
    if (!record_.has("/parameterization")) return;

    const CornerUVs uv = get_uvs(record_, mesh_);
    const MapQuality quality = measure(mesh_, field, uv);
    add("no face is flipped", quality.flipped_faces == 0, fmt::format("{} flipped faces", quality.flipped_faces),
        Finding::Verdict::not_injective);
    add("every angle sum is right", quality.wrong_cones == 0, fmt::format("{} wrong angle sums", quality.wrong_cones),
        Finding::Verdict::not_injective);
    add_small("the map is seamless", quality.seam_error);
    compare("flipped_faces", quality.flipped_faces);
    compare("wrong_cones", quality.wrong_cones);
    compare("integration_error", quality.integration_error);
    compare("distortion_mean", quality.distortion_mean);
    compare("distortion_max", quality.distortion_max);
    compare("distortion_median", median_distortion(mesh_, uv));
    if (const std::optional<int> folded = count_folded_faces(record_, mesh_)) compare("folded_faces", *folded);
    if (record_.has("/grid")) inspect_grid(field, uv);
    if (record_.has("/quads")) return;  // The distance is then theirs.
    if (const std::optional<double> distance = measure_distance_to_input(record_, mesh_))
      compare("distance_to_input", *distance);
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
    const std::vector<std::string> paths = matrix_paths(record_);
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
};

}  // namespace

std::vector<Finding> check_invariants(const Record& record) { return Inspector(record).findings; }

}  // namespace subfield
