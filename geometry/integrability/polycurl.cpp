#include "subfield/geometry/integrability/polycurl.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/integrability/polycurl_energy.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

/// The symmetric frame nearest to each face's four vectors.
Eigen::VectorXd frames_of_field(const TriangleMesh& mesh, const DirectionalField& field) {
  const ModeProjector projector(4, 1);
  Eigen::VectorXd frames(4 * mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    const FaceFrame basis(mesh, f);
    const auto [alpha, beta] = projector.real_and_imaginary(field, f);
    const polycurl::Frame frame(alpha.dot(basis.x), alpha.dot(basis.y), beta.dot(basis.x), beta.dot(basis.y));
    if (!(polycurl::frame_area(frame) > 0)) {
      throw InputError(fmt::format(
          "the frame of face {} is flat or clockwise, which polycurl cannot start from; use the exact method", f));
    }
    frames.segment<4>(4 * f) = frame;
  }
  return frames;
}

Buffer<Vec3> vectors_of_frames(const TriangleMesh& mesh, const Eigen::VectorXd& frames, double scale) {
  Buffer<Vec3> vectors;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const FaceFrame basis(mesh, f);
    const polycurl::Frame frame = polycurl::frame_of(frames, f);
    const Vec3 alpha = scale * basis.lift({frame[0], frame[1]});
    const Vec3 beta = scale * basis.lift({frame[2], frame[3]});
    vectors.insert(vectors.end(), {alpha, beta, -alpha, -beta});
  }
  return vectors;
}

/// Curl alone leaves the frames free in many ways, so its Gauss-Newton matrix needs damping. But damping slows the last
/// digits, so it fades too, some twenty steps after the smoothness has begun to.
double damping_at(double smoothness) {
  constexpr double lag = 1e3;
  constexpr double most = 1e-3;   // Small beside the terms of unit frames, which are of order 1.
  constexpr double least = 1e-8;  // Still well above the rounding of a factorization.
  return std::clamp(lag * smoothness, least, most);
}

/// One Gauss-Newton step, shortened until it lowers the energy.
void descend(polycurl::Energy& energy, double smoothness, Eigen::VectorXd& frames) {
  // A step that must be shorter is better left to the next iteration, which has other weights.
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-6};
  const Eigen::VectorXd direction = energy.gauss_newton_step(frames, smoothness, damping_at(smoothness)).direction;
  const double before = energy.value(frames, smoothness);
  const double length =
      backtrack(lengths, [&](double trial) { return energy.value(frames + trial * direction, smoothness) < before; });
  if (length > 0) frames += length * direction;
}

}  // namespace

DirectionalField reduce_polycurl(const TriangleMesh& mesh, const DirectionalField& field,
                                 const PolyCurlOptions& options, PolyCurlReport* report) {
  // Smoothness only leads the way, and holds curl in the field for as long as it has weight. Halved at each step, it
  // is below the default tolerance after twenty.
  constexpr double smoothness_decay = 0.5;

  require_field_fits(mesh, field);
  if (field.n != 4)
    throw InputError(fmt::format("polycurl works on frame fields (N = 4), not N = {}; use the exact method", field.n));

  // The terms have different degrees, so their weights are meant for vectors of about unit length.
  Eigen::VectorXd frames = frames_of_field(mesh, field);
  const double scale = frames.norm() / std::sqrt(2.0 * mesh.face_count());
  frames /= scale;

  polycurl::Energy energy(mesh, frames, field.locks);
  PolyCurlReport account;
  double smoothness = 1;
  for (int i = 0; i < options.iterations && !account.converged; ++i) {
    descend(energy, smoothness, frames);
    account.jumps.push_back(energy.largest_jump(frames));
    account.converged = account.jumps.back() <= options.tolerance;
    smoothness *= smoothness_decay;
  }
  if (report != nullptr) *report = std::move(account);
  return comb(mesh, curl_matching(mesh, 4, vectors_of_frames(mesh, frames, scale)));
}

}  // namespace subfield
