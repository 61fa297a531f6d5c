#pragma once

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/quads/make_quads.h"
#include "subfield/stages/recipes/chain.h"

/// The stages of the three jobs, which the commands and the Python package share. What is not given is chosen, or is
/// the stage's default. A value that is out of range is a UsageError.
namespace subfield {

/// Which edges of the input are creases.
struct CreaseChoice {
  /// No edge is a crease, and no vertex a corner.
  static constexpr CreaseOptions none{180, 180};

  std::optional<CreaseOptions> thresholds = {};
  /// Without thresholds: the mesh keeps those that it has, and no feature lines are sought.
  bool keeps_own = false;
};

/// What steers the field of any job.
struct FieldChoices {
  std::optional<std::int64_t> n = {};
  std::optional<Words> align = {};
  std::optional<TextOrArray> constraints = {};
  /// For an integer-grid map.
  std::optional<std::int64_t> cells = {};
};

struct ParamRecipe {
  bool fit = false;
  CreaseChoice creases = {};
  std::optional<std::int64_t> cage_faces = {};
  FieldChoices field = {};
  /// A field's file, in the place of a designed one.
  std::optional<std::string> field_file = {};
  std::optional<std::int64_t> levels = {};
};

struct UnwrapRecipe {
  CreaseChoice creases = {};
  std::optional<std::int64_t> coarse_faces = {};
  FieldChoices field = {};
};

struct QuadsRecipe {
  /// From 1 to `max_cells`.
  int quads = QuadOptions().quads;
  CreaseChoice creases = {};
  std::optional<TextOrArray> constraints = {};
  std::optional<TextOrArray> size = {};
};

/// Each appends to a chain that has a mesh. The last stage is "uv".
void add_param_stages(Chain& chain, const ParamRecipe& recipe);
void add_unwrap_stages(Chain& chain, const UnwrapRecipe& recipe);

/// Tries one way after another from this start, until the quads are sound. The result is that of the last way that did
/// not fail, unless the first one did.
JobResult run_quads_recipe(Chain start, const QuadsRecipe& recipe, ChainRunner& runner);

/// Adds the stage "creases" for the thresholds, or else for this method of finding them, unless that is empty.
void add_creases(Chain& chain, const CreaseChoice& choice, const std::string& method);

/// Adds the stage "cage" that keeps the shape of any mesh.
void add_faithful_cage(Chain& chain);

/// Whether the metrics of a map or of a quad mesh say that its certificate holds.
bool is_certified(const Record& metrics);

}  // namespace subfield
