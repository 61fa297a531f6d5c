#include "subfield/formats/content.h"
#include "subfield/formats/mesh/face_count.h"
#include "subfield/geometry/quads/quad_count.h"
#include "subfield/stages/recipes/recipes.h"

namespace subfield {
namespace {

/// No format takes less than a byte for a face. Of a mesh in memory it costs nothing to find out.
bool may_be_dense_scan(const Path& input) {
  if (input.empty()) return true;
  std::error_code missing;
  const std::uintmax_t bytes = std::filesystem::file_size(input, missing);
  const double faces = foresee_face_count(input);
  constexpr double sampling_error = 0.1;
  return !missing && bytes >= least_scan_faces && (faces == 0 || faces >= (1 - sampling_error) * least_scan_faces);
}

/// The chains that lead to quads. All begin with the mesh and its creases: the *surface*.
class QuadJob {
 public:
  QuadJob(Chain start, const QuadsRecipe& recipe, ChainRunner& runner)
      : start_(std::move(start)), recipe_(recipe), runner_(runner) {
    add_creases(start_, recipe.creases, "lines");
    surface_ = start_.last().name;
  }

  JobResult run() {
    if (may_be_dense_scan(start_.job().input)) {
      JobResult start = runner_.run_until(on_cage(0), surface_);
      if (!start.error.empty()) return start;
      start_.resume_from(surface_, start.last);
      if (const std::optional<ScanPlan> plan = plan_quads_on_scan(get_mesh(start.last), recipe_.quads)) {
        Attempt attempt = run_attempt(on_scan(*plan));
        if (attempt.is_sound && is_near_count(attempt.quads, recipe_.quads)) return std::move(attempt.result);
        runner_.tell("the scan's own vertices gave no good result; trying again with a cage");
      }
    }
    Attempt kept = run_attempt(on_cage(0));
    for (int i = 1; kept.result.error.empty() && !kept.is_sound && i < quad_attempts; ++i) {
      runner_.tell("the result is not sound; trying again with a finer cage");
      if (Attempt again = run_attempt(on_cage(i)); again.result.error.empty()) kept = std::move(again);
    }
    return std::move(kept.result);
  }

 private:
  struct Attempt {
    JobResult result;
    bool is_sound = false;
    double quads = 0;
  };

  Attempt run_attempt(const Chain& chain) {
    Attempt attempt{runner_.run(chain)};
    if (!attempt.result.error.empty()) return attempt;
    const Record& metrics = attempt.result.metrics[chain.job().stages.size() - 1];
    attempt.is_sound = is_certified(metrics);
    attempt.quads = metrics.metric("quads").value_or(0);
    return attempt;
  }

  void add_grid(Chain& chain) const {
    Stage& rosy = chain.add("rosy", "nrosy");
    rosy.set("align", Words{"quads"});
    rosy.set("cells", std::int64_t{recipe_.quads});
    if (recipe_.constraints) rosy.set_file("constraints", *recipe_.constraints);
    if (recipe_.size) rosy.set_file("size", *recipe_.size);
    chain.add("integrable", "curl_reduction");
    chain.add("grid", "quantization").set("cells", std::int64_t{recipe_.quads});
  }

  void add_quads(Chain& chain) const {
    chain.add("uv", "parameterization").set("usability", false);
    chain.add("quads", "quadrangulation", {"uv", surface_});
  }

  Chain on_cage(int attempt) const {
    const QuadPlan plan = plan_quads(recipe_.quads, attempt);
    Chain chain = start_;
    Stage& cage = chain.add("cage", "cage");
    cage.set("faces", std::int64_t{plan.cage.faces});
    cage.set("fit", plan.cage.fit);
    add_grid(chain);
    chain.add("fine", "subdivision").set("levels", std::int64_t{plan.levels});
    add_quads(chain);
    return chain;
  }

  Chain on_scan(const ScanPlan& plan) const {
    Chain chain = start_;
    chain.add("scan", "decimation").set("faces", std::int64_t{plan.map_faces});
    chain.add("coarse", "decimation").set("faces", std::int64_t{plan.coarse_faces});
    add_grid(chain);
    chain.add("fine", "prolongation", {"grid", "coarse"});
    add_quads(chain);
    return chain;
  }

  Chain start_;
  const QuadsRecipe& recipe_;
  ChainRunner& runner_;
  /// The name of its stage.
  std::string surface_;
};

}  // namespace

JobResult run_quads_recipe(Chain start, const QuadsRecipe& recipe, ChainRunner& runner) {
  require_cell_count(recipe.quads);
  return QuadJob(std::move(start), recipe, runner).run();
}

}  // namespace subfield
