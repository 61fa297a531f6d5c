#include "subfield/stages/support/foreign_result.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/parameterization/given_map.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

constexpr const char* vertices_path = "/mesh/vertices";
constexpr const char* faces_path = "/mesh/faces";
constexpr const char* own_description = "Written by the program of a `script` stage";
constexpr const char* uv_path = "/parameterization/uv";

bool has_same_numbers(const Record& one, const Record& other, const std::string& path) {
  if (!one.datasets.contains(path) || !other.datasets.contains(path)) return false;
  const Dataset& a = one.datasets.at(path);
  const Dataset& b = other.datasets.at(path);
  return a.shape == b.shape &&
         (a.type == b.type ? std::ranges::equal(a.bytes, b.bytes) : one.series(path) == other.series(path));
}

void require_finite(const Record& record, const std::string& path) {
  const Dataset& dataset = record.datasets.at(path);
  for (std::size_t i = 0; dataset.type == Dataset::Type::float64 && i < dataset.size(); ++i) {
    if (std::isfinite(dataset.number(i))) continue;
    const std::string place =
        dataset.shape.empty() ? "" : fmt::format(", in its row {}", i / (dataset.size() / dataset.shape[0]));
    throw InputError(fmt::format("{} holds {}{}, which is not finite", path,
                                 std::isnan(dataset.number(i)) ? "a NaN" : "an infinity", place));
  }
}

/// The matching of least curl if that makes the field curl-free, and else that of least rotation.
DirectionalField with_likely_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors) {
  DirectionalField by_curl = curl_matching(mesh, n, vectors);
  return is_curl_free(mesh, by_curl) ? by_curl : principal_matching(mesh, n, vectors);
}

class Adoption {
 public:
  Adoption(StageContext& context, const Record& written)
      : context_(context), input_(context.inputs[0]), written_(written) {}

  Record result(GivenKinds kinds) {
    require_arrays(kinds);
    const Surface surface = adopted_surface();
    Record record = kinds.map     ? record_of_map(surface)
                    : kinds.field ? record_of_field(surface)
                                  : record_of(context_, surface);
    put_mesh_size(record, surface.mesh);
    if (kinds.quads) add_quads(surface, record);
    add_own_arrays(record);
    return record;
  }

 private:
  /// Whether the program has written it, and not just copied it.
  bool is_new(const std::string& path) const {
    return written_.datasets.contains(path) && std::ranges::none_of(context_.inputs, [&](const Record& input) {
             return has_same_numbers(written_, input, path);
           });
  }
  /// Whether the result has it as the first input does.
  bool is_kept(const std::string& path) const {
    return !written_.has(path) || has_same_numbers(written_, input_, path);
  }
  /// The record that has it.
  const Record& source_of(const std::string& path) const { return written_.has(path) ? written_ : input_; }

  void require_arrays(GivenKinds kinds) const {
    const std::array<std::pair<const char*, bool>, 4> arrays{{{"/quads/vertices", kinds.quads},
                                                              {uv_path, kinds.map},
                                                              {path_of(Part::vectors), kinds.field || kinds.map},
                                                              {vertices_path, true}}};
    const char* needed = std::ranges::find_if(arrays, [](const auto& array) { return array.second; })->first;
    if (!written_.datasets.contains(needed))
      throw InputError(fmt::format("there is no {}; for a result of another kind, set `gives`", needed));
    for (const auto& [path, is_given] : arrays) {
      if (is_given && written_.datasets.contains(path)) require_finite(written_, path);
      if (!is_given && is_new(path))
        context_.warnings.push_back(
            fmt::format("the program wrote {}, which is left out, as its kind is not in `gives`", path));
    }
  }

  Surface adopted_surface() const {
    const Surface given = get_surface(input_);
    const auto positions =
        source_of(vertices_path).require(vertices_path, Dataset::Type::float64, {Record::any, 3}).as<Vec3>();
    const bool has_same_faces = is_kept(faces_path) && positions.size() == given.mesh.positions().size();
    Surface surface =
        has_same_faces
            ? given
            : Surface(TriangleMesh(
                  positions,
                  source_of(faces_path).require(faces_path, Dataset::Type::int32, {Record::any, 3}).as<Face>()));
    if (!has_same_faces) surface.has_given_faces = false;
    if (!has_same_faces || !is_kept(vertices_path)) {
      surface.input = given.imported();
      surface.mesh = {surface.mesh, positions};
      const std::vector<int> flat =
          parallel_filter(surface.mesh.face_count(), [&](int f) { return !(surface.mesh.area(f) > 0); });
      if (!flat.empty()) throw InputError(fmt::format("face {} of its mesh has no area", flat[0]));
    }
    // Those of the first input do not fit other faces.
    const auto has_own = [&](Part part) {
      return has(written_, part) && !has_same_numbers(written_, input_, path_of(part));
    };
    if (has_own(Part::creases) || has_own(Part::corners))
      surface.mesh = with_features(surface.mesh, get_features(written_));
    return surface;
  }

  bool is_input_mesh() const { return is_kept(vertices_path) && is_kept(faces_path); }

  SurfaceField adopted_field(const Surface& surface) const {
    const std::string vectors_path = path_of(Part::vectors);
    const std::string matching_path = path_of(Part::matching);
    const bool has_input_field = has(input_, Part::field) && is_input_mesh();
    if (has_input_field && is_kept(vectors_path) && is_kept(matching_path)) {
      SurfaceField field = get_surface_field(input_);
      field.mesh = surface.mesh;
      return field;
    }

    const TriangleMesh& mesh = surface.mesh;
    const Record& source = source_of(vectors_path);
    const bool is_plain = source.datasets.contains(vectors_path) && source.datasets.at(vectors_path).shape.size() == 2;
    const Dataset vectors =
        source.require(vectors_path, Dataset::Type::float64,
                       is_plain ? Shape{mesh.faces().size(), 3} : Shape{mesh.faces().size(), Record::any, 3});
    const int n = is_plain ? 1 : static_cast<int>(std::min<std::size_t>(vectors.shape[1], INT32_MAX));
    require_degree(n);
    DirectionalField field = is_new(matching_path) ? with_written_matching(mesh, n, vectors.as<Vec3>())
                                                   : with_likely_matching(mesh, n, vectors.as<Vec3>());
    if (has_input_field) field.locks = get_field(input_, mesh).locks;
    std::erase_if(field.locks, [&](const Lock& lock) { return !(lock_error(field, lock) <= broken_lock_error); });
    return steps::given_field(surface, field, context_.observer());
  }

  DirectionalField with_written_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors) const {
    const auto matching =
        written_.require(path_of(Part::matching), Dataset::Type::int32, {mesh.faces().size(), 3}).as<int>();
    return given_matching(mesh, n, vectors, {matching.begin(), matching.end()});
  }

  Record record_of_field(const Surface& surface) const {
    const SurfaceField field = adopted_field(surface);
    Record record = record_of_new_field(context_, field);
    if (stores_operators(context_)) put_operator(record, curl_recipe(field));
    return record;
  }

  Record record_of_map(const Surface& surface) const {
    constexpr int usual_degree = 4;
    const CornerUVs uv = get_uvs(source_of(uv_path), surface.mesh);
    const bool has_field = is_new(path_of(Part::vectors)) || (has(input_, Part::field) && is_kept(faces_path));
    SurfaceField field = has_field ? adopted_field(surface) : SurfaceField{surface, {}};
    field.field =
        has_field ? combed_as_map(surface.mesh, field.field, uv) : gradients_of_map(surface.mesh, uv, usual_degree);
    field.seams.reset();
    if (field.grid_lines &&
        integer_error(surface.mesh, field.field.singularities, *field.grid_lines, uv) > integer_tolerance)
      field.grid_lines.reset();
    const SeamlessMap map = steps::measured_map(field, uv, steps::MapUse::result, context_.observer());
    if (const std::string flaws = steps::flaws_of(map); !flaws.empty()) context_.warnings.push_back(flaws);
    return record_of(context_, map);
  }

  void add_quads(const Surface& surface, Record& record) const {
    Record arrays;
    for (const char* path : {"/quads/vertices", "/quads/faces"}) arrays.copy(source_of(path), path);
    const QuadMesh quads = get_quads(arrays);
    if (quads.faces.empty()) throw InputError("there are no quads");
    put_surface_quads(record, steps::measured_quads(quads, surface.imported(), context_.observer()));
    put_certificate(record, get_certificate(record));
  }

  /// The program's own metrics, histories, operators and groups. It has no say in the certificate.
  void add_own_arrays(Record& record) const {
    constexpr std::array claims{"certified",           "sound",          "spoilt_faces",      "flipped_faces",
                                "wrong_cones",         "seam_error",     "integer_error",     "curl_max",
                                "crossing_quads",      "open_junctions", "overlapping_faces", "crowded_faces",
                                "flipped_atlas_faces", "lost_groups"};
    const auto is_claim = [&](const std::string& path) {
      return std::ranges::any_of(claims, [&](const char* name) { return path == std::string("/metrics/") + name; });
    };
    for (const auto& [path, dataset] : written_.datasets) {
      const bool is_figure =
          (path.starts_with("/metrics/") && dataset.size() == 1 && !is_claim(path)) || path.starts_with("/history/");
      if ((is_in_our_groups(path) && !is_figure) || record.has(path) || !is_new(path)) continue;
      if (is_figure) require_finite(written_, path);
      record.datasets[path] = {dataset.type, path.starts_with("/metrics/") ? Shape() : dataset.shape, dataset.bytes,
                               dataset.description.empty() ? own_description : dataset.description};
    }
    for (const std::string& name : operator_names(written_)) {
      const std::string path = "/operators/" + name + "/data";
      if (!is_new(path)) continue;
      require_finite(written_, path);
      put_operator(record, name.starts_with("own/") ? name : "own/" + name, get_operator(written_, name),
                   own_description);
    }
  }

  StageContext& context_;
  const Record& input_;
  const Record& written_;
};

}  // namespace

Record adopt_result(StageContext& context, const Record& written, GivenKinds kinds) {
  return Adoption(context, written).result(kinds);
}

}  // namespace subfield
