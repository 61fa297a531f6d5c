#include "subfield/formats/gltf/deformation.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "subfield/formats/gltf/accessor.h"
#include "subfield/formats/gltf/mapped_faces.h"
#include "subfield/formats/gltf/pose.h"
#include "subfield/formats/number_type.h"

namespace subfield::gltf {
namespace {

constexpr std::size_t joints_per_vertex = 4;
constexpr std::string_view target_prefix = "targets/";

/// Weights and their joints. They add up to 1; a joint without weight is 0.
using Influences = std::array<std::pair<double, int>, joints_per_vertex>;

Influences strongest_of(const std::map<int, double>& weights) {
  std::vector<std::pair<double, int>> all;
  for (const auto& [joint, weight] : weights) {
    if (weight > 1e-6) all.emplace_back(weight, joint);
  }
  if (all.empty()) all.emplace_back(1, weights.empty() ? 0 : weights.begin()->first);
  std::ranges::sort(all, std::greater());
  all.resize(joints_per_vertex);
  double sum = 0;
  for (const auto& [weight, joint] : all) sum += weight;
  Influences strongest;
  for (std::size_t i = 0; i < joints_per_vertex; ++i) strongest[i] = {all[i].first / sum, all[i].second};
  return strongest;
}

}  // namespace

SceneOrigins::SceneOrigins(const FlatScene& scene, const TriangleMesh& mesh, const SourceMap& source)
    : scene_(scene), faces_(source.faces) {
  require_made_of(scene.soup, mesh, source);
  origins_ = corner_origins(scene.soup, {mesh, source, {}});
}

const FlatScene::FaceRun& SceneOrigins::run_of(int face) const {
  return *std::ranges::upper_bound(scene_.face_runs, faces_[face], {}, &FlatScene::FaceRun::end);
}

ScenePoint SceneOrigins::point_of(const SurfacePoint& point) const {
  ScenePoint found{&scene_.vertex_runs[run_of(point.face).vertices]};
  const auto row_at = [&](int corner) { return found.run->rows[scene_.soup.corners[corner] - found.run->first]; };
  for (int c = 0; c < 3; ++c) {
    const CornerOrigin& origin = origins_[3 * point.face + c];
    found.rows.emplace_back(row_at(origin.corner), point.weight(c) * (1 - origin.share));
    if (origin.is_added()) found.rows.emplace_back(row_at(origin.towards), point.weight(c) * origin.share);
  }
  return found;
}

Deformation::Deformation(const Document& document, const FlatScene& scene, const Placement& placement,
                         std::span<const ScenePoint> points)
    : document_(document),
      scene_(scene),
      mesh_(placement.mesh),
      transforms_(points.size(), placement.transform),
      offsets_(points.size(), Vec3::Zero()) {
  if (placement.joints) add_skin(placement, points);
  const Json& node = document.at("nodes", placement.node);
  const Json& weights = part(node.contains("weights") ? node : document.at("meshes", mesh_), "weights");
  const Json& targets = part(document.at("meshes", mesh_).at("primitives").at(0), "targets");
  for (std::size_t i = 0; i < targets.size(); ++i) {
    add_target(i, "POSITION", number_or(weights, i, 0), points);
    if (targets[i].contains("NORMAL")) add_target(i, "NORMAL", 0, points);
  }
}

const Json& Deformation::primitive_at(const ScenePoint& point) const {
  return document_.at("meshes", scene_.placements[point.run->placement].mesh).at("primitives").at(point.run->primitive);
}

void Deformation::add_skin(const Placement& placement, std::span<const ScenePoint> points) {
  std::map<const FlatScene::VertexRun*, Pose> poses;
  std::vector<Influences> influences(points.size());
  for (std::size_t v = 0; v < points.size(); ++v) {
    const Pose& pose = poses.try_emplace(points[v].run, document_, placement, primitive_at(points[v])).first->second;
    std::map<int, double> weights;
    for (const auto& [row, share] : points[v].rows) {
      for (const auto& [joint, weight] : pose.influences_on(row)) weights[joint] += share * weight;
    }
    influences[v] = strongest_of(weights);
    transforms_[v].affine().setZero();
    for (const auto& [weight, joint] : influences[v])
      transforms_[v].affine() += weight * placement.joints->at(joint).affine();
  }
  const auto stream = [&](const char* semantic, NumberType type, const auto& value) {
    streams_.push_back({semantic, {Domain::vertex, make_table(type, points.size(), joints_per_vertex, value)}});
  };
  stream("JOINTS_0", NumberType::uint16, [&](std::size_t v, std::size_t c) { return influences[v][c].second; });
  stream("WEIGHTS_0", NumberType::float32, [&](std::size_t v, std::size_t c) { return influences[v][c].first; });
}

void Deformation::add_target(std::size_t target, const char* semantic, double weight,
                             std::span<const ScenePoint> points) {
  std::map<int, Accessor> accessors;
  std::vector<Vec3> values(points.size(), Vec3::Zero());
  for (std::size_t v = 0; v < points.size(); ++v) {
    const Json& targets = part(primitive_at(points[v]), "targets");
    const bool is_own = scene_.placements[points[v].run->placement].mesh == mesh_ && target < targets.size();
    const int index = is_own ? whole_or(part(targets[target], semantic)) : -1;
    if (index < 0) continue;
    const Accessor& given = accessors.try_emplace(index, document_, index).first->second;
    given.require_shape(std::max(given.count(), points[v].run->rows.back() + 1), 3, "a morph target");
    for (const auto& [row, share] : points[v].rows)
      values[v] += share * Vec3(given.value(row, 0), given.value(row, 1), given.value(row, 2));
    offsets_[v] += weight * values[v];
  }
  const Dataset table = make_table(NumberType::float32, values.size(), 3, [&](std::size_t v, std::size_t c) {
    return values[v][static_cast<Eigen::Index>(c)];
  });
  streams_.push_back({fmt::format("{}{}/{}", target_prefix, target, semantic), {Domain::vertex, table}});
}

void Deformation::sort_out_targets(Json& primitive) const {
  for (const VertexStream& stream : streams_) {
    if (!stream.semantic.starts_with(target_prefix)) continue;
    primitive[Json::json_pointer("/" + stream.semantic)] = primitive["attributes"].at(stream.semantic);
    primitive["attributes"].erase(stream.semantic);
  }
}

}  // namespace subfield::gltf
