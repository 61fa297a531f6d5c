#include "subfield/geometry/integrability/curl_removal.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/integrability/lock_easing.h"
#include "subfield/geometry/integrability/map_search.h"
#include "subfield/geometry/parameterization/validity.h"

namespace subfield {
namespace {

bool is_finished(const TriangleMesh& mesh, const DirectionalField& field) {
  // Stricter than the later stages' test, as integration adds up what is left along its walk.
  if (relative_curl(mesh, field) > curl_tolerance / 100) return false;
  return field.n <= 2 || find_defects(mesh, field_mode(mesh, field, 1).form, field.n, field.singularities).none();
}

/// False if along some edge a vector has no equal on the other side. That is soon found, and then no matching helps.
bool may_be_curl_free(const TriangleMesh& mesh, const DirectionalField& field) {
  const auto squared_length = [](const Vec3& vector) { return vector.squaredNorm(); };
  const double longest_vector = std::ranges::max(field.vectors, {}, squared_length).norm();
  const double tolerated_jump = curl_tolerance * longest_vector * bounding_box(mesh.positions()).diagonal().norm();
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) < h) continue;
    const auto is_equal = [&](const Vec3& other) {
      return std::abs((other - field.vector(face_of(h), 0)).dot(mesh.edge(h))) <= tolerated_jump;
    };
    if (std::ranges::none_of(std::span(&field.vector(face_of(mesh.twin(h)), 0), field.n), is_equal)) return false;
  }
  return true;
}

/// `field` with each mode made curl-free by least squares; but with `map`, if there is one, as its mode 1.
DirectionalField with_closed_modes(const TriangleMesh& mesh, DirectionalField field,
                                   std::optional<Buffer<EdgePair>> map) {
  std::vector<Mode> modes;
  for (const Mode& mode : field_modes(mesh, field)) {
    const bool is_map = mode.frequency == 1 % field.n;
    if (is_map && map) continue;
    modes.push_back(is_map ? nearest_locked_mode(mesh, field, mode)
                           : nearest_closed_mode(mesh, field.matching, field.n, mode));
  }
  if (map) modes.push_back({1, std::move(*map)});
  field.vectors = vectors_of_modes(mesh, field.n, modes);
  return field;
}

/// For N = 1 and 2. Vectors that contradict each other can be curl-free only by vanishing, so some are released.
DirectionalField projected_field(const TriangleMesh& mesh, DirectionalField field) {
  constexpr int sparing_rounds = 6;
  for (int round = 0;; ++round) {
    DirectionalField result = with_closed_modes(mesh, field, std::nullopt);
    auto fewer_locks = locks_without_crushed_vectors(mesh, field, result, round >= sparing_rounds);
    if (!fewer_locks) {
      result.singularities = find_singularities(mesh, result);
      return result;
    }
    field.locks = std::move(*fewer_locks);
  }
}

DirectionalField closed_field(const TriangleMesh& mesh, const DirectionalField& field,
                              const CurlRemovalOptions& options, CurlRemovalReport& report) {
  if (is_finished(mesh, field)) return field;
  // A curl-free field that was stored without its matching may have been given the wrong one.
  if (field.locks.empty() && may_be_curl_free(mesh, field)) {
    if (DirectionalField rematched = curl_matching(mesh, field.n, field.vectors); is_finished(mesh, rematched))
      return rematched;
  }
  if (field.n > 2) {
    FoundMap found = search_valid_map(mesh, field, options);
    report.attempts = found.attempts;
    report.energies = std::move(found.energies);
    const bool rematched = found.field.matching.data() != field.matching.data();
    DirectionalField result = with_closed_modes(mesh, found.field, std::move(found.map));
    return rematched ? comb(mesh, result) : result;
  }
  return projected_field(mesh, field);
}

}  // namespace

DirectionalField remove_curl(const TriangleMesh& mesh, const DirectionalField& field, const CurlRemovalOptions& options,
                             CurlRemovalReport* report) {
  require_field_fits(mesh, field);
  CurlRemovalReport account;
  DirectionalField result = closed_field(mesh, field, options, account);
  std::erase_if(result.locks, [&](const Lock& lock) { return lock_error(result, lock) > broken_lock_error; });
  if (report == nullptr) return result;
  if (field.n > 2) {
    const MapDefects defects = find_defects(mesh, field_mode(mesh, result, 1).form, field.n, result.singularities);
    account.valid = defects.none();
    account.flipped_faces = static_cast<int>(defects.flipped_faces.size());
    account.wrong_cones = static_cast<int>(defects.wrong_cones.size());
  }
  const std::vector<int> before = numerators(mesh, field.singularities);
  const std::vector<int> after = numerators(mesh, result.singularities);
  for (int v = 0; v < mesh.vertex_count(); ++v) account.changed_singularities += int{before[v] != after[v]};
  account.released_locks = static_cast<int>(field.locks.size() - result.locks.size());
  *report = std::move(account);
  return result;
}

}  // namespace subfield
