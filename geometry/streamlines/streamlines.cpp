#include "subfield/geometry/streamlines/streamlines.h"

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/streamlines/field_walk.h"
#include "subfield/geometry/streamlines/sample_grid.h"

namespace subfield {
namespace {

constexpr int samples_per_spacing = 4;

// All in spacings.
constexpr double sample_step = 1.0 / samples_per_spacing;
constexpr double seed_clearance = 0.9;  // Below 1, as a chord is shorter than the way over the surface.
constexpr double line_clearance = 0.65;
constexpr double singularity_clearance = 0.4;
constexpr double shortest_line = 1.5;

/// The most faces from one sample to the next. A walk that needs more circles a vertex.
constexpr int most_steps_per_sample = 10'000;

bool has_opposite_vectors(const DirectionalField& field) {
  constexpr double rounding = 1e-3;
  const int half = field.n / 2;
  const auto is_unpaired = [&](int f) {
    for (int k = 0; k < half; ++k) {
      if ((field.vector(f, k) + field.vector(f, k + half)).norm() > rounding * field.vector(f, k).norm()) return true;
    }
    return false;
  };
  return field.n % 2 == 0 && parallel_filter(static_cast<int>(field.vectors.size() / field.n), is_unpaired).empty();
}

/// What later lines keep away from: a point of a line, or a singularity.
struct LineSample {
  Vec3 point;
  FieldPoint at;
  Vec3 normal;
  /// Along its line from the seed, and negative behind that.
  double arc = 0;
};

/// A walk from a seed, as the points at which it leaves each face.
struct Trail {
  struct Point {
    Vec3 position;
    /// Of the way to it.
    int face;
    int sheet;
    double arc;
  };

  double length() const { return points.back().arc; }

  void cut_at(double arc) {
    while (points.size() > 1 && points[points.size() - 2].arc >= arc) points.pop_back();
    if (points.size() == 1 || length() <= arc) return;
    const Point& before = points[points.size() - 2];
    Point& last = points.back();
    last.position = before.position + (arc - before.arc) / (last.arc - before.arc) * (last.position - before.position);
    last.arc = arc;
  }

  /// The first is the seed.
  std::vector<Point> points;
  /// Whether another line has ended it, and not the field.
  bool is_crowded_out = false;
};

class StreamlinePlacer {
 public:
  StreamlinePlacer(const TriangleMesh& mesh, const DirectionalField& field, const StreamlineOptions& options)
      : mesh_(mesh),
        field_(field),
        progress_(options.progress),
        components_(mesh),
        families_(has_opposite_vectors(field) ? field.n / 2 : field.n),
        box_(bounding_box(mesh.positions())),
        spacing_(options.spacing * box_.diagonal().norm()),
        expected_samples_(samples_that_fit()),
        samples_(box_.min(), spacing_, expected_samples_),
        singularities_(box_.min(), spacing_, 16 * field.singularities.size()) {
    for (const Singularity& singularity : field.singularities) {
      mesh.for_each_outgoing(singularity.vertex, [&](int h) {
        singularities_.add(sample_at({face_of(h), 0, Vec3::Unit(h % 3)}));
      });
    }
  }

  /// Each line seeds its neighbours. The faces' centres then find what those have not reached.
  Streamlines place() && {
    int parent = 0;
    for (int sheet = 0; sheet < families_; ++sheet) {
      for (int f = 0; f < mesh_.face_count(); ++f) {
        try_seed({f, sheet});
        for (; parent < samples_.size(); parent += samples_per_spacing) seed_beside(parent);
      }
    }
    return {std::move(points_), std::move(first_), std::move(faces_), std::move(sheets_)};
  }

 private:
  std::size_t samples_that_fit() const {
    constexpr double bytes_per_sample = 300;
    constexpr double most_samples = 2e8;
    const double samples = families_ * total_area(mesh_) / (spacing_ * spacing_ * sample_step * line_clearance);
    require_memory(bytes_per_sample * samples, "the streamlines", "use a wider spacing");
    if (samples > most_samples) throw InputError("the streamlines would have too many points; use a wider spacing");
    return static_cast<std::size_t>(samples);
  }

  LineSample sample_at(const FieldPoint& at, double arc = 0) const {
    return {at.position(mesh_), at, mesh_.normal(at.face), arc};
  }

  /// Near in space may be the other side of a thin wall, or another part.
  bool is_on_same_side(const LineSample& own, const LineSample& other) const {
    constexpr double least_cosine = -0.3;
    return own.normal.dot(other.normal) > least_cosine &&
           components_.of_face[own.at.face] == components_.of_face[other.at.face];
  }

  /// Whether the other's direction, carried over, is nearest to the vector that this one follows, or to its opposite.
  bool is_of_same_family(const LineSample& own, const LineSample& other) const {
    if (families_ == 1) return true;
    const Vec3& vector = field_.vector(other.at.face, other.at.sheet);
    const Vec3 carried =
        vector - vector.dot(own.normal) / (1 + own.normal.dot(other.normal)) * (own.normal + other.normal);
    const auto signed_square_cosine = [&](int k) {
      const double along = field_.vector(own.at.face, k).dot(carried);
      return along * std::abs(along) / field_.vector(own.at.face, k).squaredNorm();
    };
    int nearest = own.at.sheet;
    for (int k = 0; k < field_.n; ++k) nearest = signed_square_cosine(k) > signed_square_cosine(nearest) ? k : nearest;
    return (nearest - own.at.sheet) % families_ == 0;
  }

  bool is_rival(const LineSample& own, const LineSample& other) const {
    return is_on_same_side(own, other) && is_of_same_family(own, other);
  }

  bool is_at_singularity(const LineSample& own) const {
    return singularities_.find_near(own.point, singularity_clearance * spacing_,
                                    [&](const LineSample& other) { return is_on_same_side(own, other); }) != nullptr;
  }

  /// If the line, whose samples start at `own_start`, cannot go on to this one: by how much it is too long.
  std::optional<double> excess_at(const LineSample& own, int own_start, double heading) const {
    const double step = sample_step * spacing_;
    const Vec3 forward = heading * field_.vector(own.at.face, own.at.sheet).normalized();
    double excess = step;
    const auto stops = [&](const LineSample& other) {
      if (&other - &samples_[0] < own_start) return is_rival(own, other);
      // A line runs on until it is abreast of itself, so that a loop closes.
      const double past = (own.point - other.point).dot(forward);
      const bool has_returned =
          std::abs(own.arc - other.arc) > 2 * spacing_ && past >= 0 && past < 2 * step && is_rival(own, other);
      if (has_returned) excess = std::min(past, step);
      return has_returned;
    };
    return samples_.find_near(own.point, line_clearance * spacing_, stops) != nullptr ? std::optional(excess)
                                                                                      : std::nullopt;
  }

  /// Adds its samples on the way.
  Trail follow(const FieldPoint& seed, double heading, int own_start) {
    const double step = sample_step * spacing_;
    Trail trail{{{seed.position(mesh_), seed.face, seed.sheet, 0}}};
    FieldWalk walk(mesh_, field_, seed, heading);
    double next_sample = step;
    for (int idle = 0; idle < most_steps_per_sample; ++idle) {
      const std::optional<FieldWalk::Step> way = walk.step();
      if (!way) break;
      const double start = trail.length();
      const Vec3 end = way->at(1).position(mesh_);
      const double length = (end - trail.points.back().position).norm();
      if (!(length > 1e-9 * spacing_)) continue;
      trail.points.push_back({end, way->from.face, way->from.sheet, start + length});
      for (; next_sample <= trail.length(); next_sample += step) {
        const LineSample sample = sample_at(way->at((next_sample - start) / length), heading * next_sample);
        const std::optional<double> excess = excess_at(sample, own_start, heading);
        if (excess || is_at_singularity(sample)) {
          trail.cut_at(next_sample - excess.value_or(step));
          trail.is_crowded_out = excess.has_value();
          return trail;
        }
        samples_.add(sample);
        idle = 0;
      }
    }
    return trail;
  }

  void seed_beside(int parent) {
    for (const double side : {1, -1}) {
      FieldWalk walk(mesh_, field_, samples_[parent].at, {0, side});
      double left = spacing_;
      for (int steps = 0; steps < most_steps_per_sample && left > 0; ++steps) {
        const std::optional<FieldWalk::Step> way = walk.step();
        if (!way) break;
        const double length = (way->at(1).position(mesh_) - way->from.position(mesh_)).norm();
        if (length >= left) try_seed(way->at(left / length));
        left -= length;
      }
    }
  }

  /// Seeds come in runs that lie close, so what was in the way of the last is tried first.
  bool has_room(const LineSample& seed) {
    const double radius = seed_clearance * spacing_;
    const auto is_in_the_way = [&](const LineSample& other) { return is_rival(seed, other); };
    const LineSample* other = &last_in_the_way_;
    if (!((other->point - seed.point).norm() < radius && is_in_the_way(*other)))
      other = samples_.find_near(seed.point, radius, is_in_the_way);
    if (other != nullptr) last_in_the_way_ = *other;
    return other == nullptr && !is_at_singularity(seed);
  }

  void try_seed(const FieldPoint& seed) {
    const LineSample sample = sample_at(seed);
    if (!has_room(sample)) return;
    check_interruption();
    const int own_start = samples_.size();
    samples_.add(sample);
    const Trail ahead = follow(seed, 1, own_start);
    const bool has_closed = ahead.length() > 2 * spacing_ &&
                            (ahead.points.back().position - sample.point).norm() < line_clearance * spacing_;
    const Trail behind = has_closed ? Trail{{ahead.points[0]}} : follow(seed, -1, own_start);
    const double length = ahead.length() + behind.length();
    const bool is_stub = (ahead.is_crowded_out || behind.is_crowded_out) && length < shortest_line * spacing_;
    if (is_stub || length < sample_step * spacing_) return samples_.shrink_to(own_start);
    keep(behind, ahead);
    if (progress_ && first_.size() % 256 == 0)
      progress_(std::min(1.0, 1.0 * samples_.size() / static_cast<double>(expected_samples_)));
  }

  void keep(const Trail& behind, const Trail& ahead) {
    const auto add = [&](const Vec3& position, const Trail::Point& way) {
      points_.push_back(position);
      faces_.push_back(way.face);
      sheets_.push_back(way.sheet);
    };
    for (std::size_t i = behind.points.size() - 1; i > 0; --i) add(behind.points[i].position, behind.points[i]);
    for (std::size_t i = 0; i + 1 < ahead.points.size(); ++i) add(ahead.points[i].position, ahead.points[i + 1]);
    add(ahead.points.back().position, ahead.points.size() > 1 ? ahead.points.back() : behind.points[1]);
    first_.push_back(static_cast<int>(points_.size()));
  }

  const TriangleMesh& mesh_;
  const DirectionalField& field_;
  const ProgressObserver& progress_;
  Components components_;
  int families_;
  Eigen::AlignedBox3d box_;
  double spacing_;
  std::size_t expected_samples_;
  SampleGrid<LineSample> samples_;
  SampleGrid<LineSample> singularities_;
  LineSample last_in_the_way_{Vec3::Constant(std::numeric_limits<double>::infinity()), {}, Vec3::Zero()};
  std::vector<Vec3> points_;
  std::vector<int> first_{0};
  std::vector<int> faces_;
  std::vector<int> sheets_;
};

}  // namespace

Streamlines trace_streamlines(const TriangleMesh& mesh, const DirectionalField& field,
                              const StreamlineOptions& options) {
  require_field_fits(mesh, field);
  if (!(options.spacing >= StreamlineOptions::finest && options.spacing <= 1))
    throw InputError(
        fmt::format("the spacing is {}, but must be from {} to 1", options.spacing, StreamlineOptions::finest));
  return StreamlinePlacer(mesh, field, options).place();
}

}  // namespace subfield
