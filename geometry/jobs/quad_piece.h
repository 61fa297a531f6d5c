#pragma once

#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/quads/strokes.h"
#include "subfield/geometry/symmetry/plane_search.h"

/// One piece of a surface: what is asked of it, and how its quads are judged.
namespace subfield {

/// The whole's options, with the piece's share of the count.
struct PieceOrder : QuadOptions {
  /// Of the whole surface's area.
  double share = 1;
  /// That of the whole surface, by which distances are judged.
  double diagonal = 0;
  /// Those in which the piece is symmetric, or by which it was cut from one that is.
  Mirrors mirrors = {};
  QuadrangulationOptions draping = {};
  steps::Sources sources = steps::Sources::traced;
  /// Whether the piece has all its creases already, with the borders of labels among them.
  bool has_lines = false;
  /// Whether those of groups are, so that a line which is given up costs more than looks.
  bool has_group_borders = false;
  /// Theirs of the length of all creases.
  double share_of_borders = 0;
  /// Whether the corners of its boundary must be vertices of the quads, as junctions end there.
  bool has_junctions = false;
  /// Whether none was found at about this count, so that another search would only cost time.
  bool has_no_field = false;
};

/// With the creases that the choice gives it, under quads of this size.
Surface with_creases_for_quads(const Surface& piece, const CreaseChoice& choice, double cell, const Observer& observer);

/// The integers are found on a cage, whose size hardly grows with the count of quads. Subdivision then makes the map
/// smooth at their scale.
struct CagePlan {
  CagePlan(const TriangleMesh& piece, const PieceOrder& order);

  /// For all fields together: about thirty times what an ordinary surface takes.
  Steps budget = 0;
  int faces = 0;
  int levels = 0;
};

/// A surface, ready for a cage and for quads to be laid on it.
struct Footing {
  Footing(const Surface& given, bool find_guides, double diagonal)
      : surface(given), target(given.mesh, find_guides, diagonal) {}

  Surface surface;
  InputSurface target;
};

/// A piece, with the lines that its quads are to follow.
struct LinedPiece {
  /// Finds the creases that the order asks for.
  LinedPiece(const Surface& piece, const PieceOrder& order, const Observer& observer);
  /// For one that has them.
  LinedPiece(const Surface& piece, const PieceOrder& order) : LinedPiece(piece, piece, order) {}

  Surface given;
  std::vector<Stroke> strokes;
  /// Without the slivers, with the creases, and with more along the strokes.
  Footing footing;

 private:
  LinedPiece(Surface piece, const Surface& creased, const PieceOrder& order);
};

struct PieceQuads : QuadResult {
  /// That of the piece's creases.
  double crease_length = 0;
  /// The share of that on which the quads have no edges.
  double lost_creases = 0;
};

/// What quads are judged by: as measured, or as they are expected of an attempt.
struct Marks {
  double quads = 0;
  double angle_deviation = 0;
  double distance = 0;
  double lost_creases = 0;
  int lifted_vertices = 0;
  bool are_plain = false;
  bool lack_layout = false;
  bool lack_symmetry = false;
};

/// Compares the attempts at one piece. The order must outlive it.
class QuadJudge {
 public:
  QuadJudge(const LinedPiece& piece, const PieceOrder& order);

  /// The length of a mean edge of the quads.
  double cell() const { return cell_; }
  double crease_length() const { return crease_length_; }

  /// Few quads cannot be near.
  double distance_limit() const { return std::max(good_quads.distance, 0.5 * cell_ / order_.diagonal); }
  bool is_far(const PieceQuads& quads) const { return quads.distance > distance_limit(); }

  /// From now on, so many are not too many.
  void allow_count(int quads) { allowed_quads_ = quads; }

  std::array<double, 3> shortfall_of(const PieceQuads& quads) const {
    return {quads.certificate().holds() ? 0.0 : 1.0, badness_of(marks_of(quads))};
  }

  /// Whether an attempt that goes as hoped would be much better than the best so far.
  template <class Result>
  bool may_improve(const Attempts<Result>& attempts, const Marks& hoped) const {
    return !attempts.is_decided() ||
           (!attempts.was_refused() && attempts.best() && may_improve(*attempts.best(), hoped));
  }

 private:
  Marks marks_of(const PieceQuads& quads) const;
  /// How far the quads are from good; 0 if they are, have all that was asked for, and had to lift no vertex.
  double badness_of(const Marks& marks) const;
  bool may_improve(const PieceQuads& best, const Marks& hoped) const;

  const PieceOrder& order_;
  double cell_;
  double crease_length_;
  int allowed_quads_;
};

}  // namespace subfield
