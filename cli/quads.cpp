#include <charconv>

#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/formats/content.h"
#include "subfield/formats/field/expression.h"
#include "subfield/formats/io/within.h"
#include "subfield/formats/mesh/face_count.h"
#include "subfield/geometry/quads/make_quads.h"
#include "subfield/geometry/quads/quad_count.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

/// What is wrong whatever the mesh is need not wait for a cage.
void refuse_bad_size(const std::string& size) {
  if (std::error_code ignored; std::filesystem::exists(size, ignored)) return;
  within("--size is not the name of a file, nor an expression", [&] { check_expression(size); });
  double constant = 0;
  const auto [end, error] = std::from_chars(size.data(), size.data() + size.size(), constant);
  if (error == std::errc() && end == size.data() + size.size() && !(constant > 0))
    throw InputError(fmt::format("--size must be positive, not {}", size));
}

/// The chains that lead to quads. All begin with the import and the creases.
class QuadJob {
 public:
  QuadJob(const Arguments& arguments, int count) : arguments_(arguments), count_(count) {}

  int run() {
    if (may_be_dense_scan()) {
      const JobResult start = on_cage(0).run_until("creases", telling_of(arguments_));
      if (!start.error.empty()) return exit_status::failed;
      surface_ = start.last;
      const std::optional<ScanPlan> plan = plan_quads_on_scan(get_mesh(start.last), count_);
      if (plan && succeeds_on_scan(*plan)) return exit_status::done;
    }
    const auto run_attempt = [&](int attempt) { return status_of(on_cage(attempt).run(telling_of(arguments_))); };
    const int status = run_attempt(0);
    for (int attempt = 1; status == exit_status::uncertified && attempt < quad_attempts; ++attempt) {
      tell("the result is not sound; trying again with a finer cage");
      // If this fails, the result before it stays.
      if (run_attempt(attempt) == exit_status::done) return exit_status::done;
    }
    return status;
  }

 private:
  /// No format takes less than a byte for a face.
  bool may_be_dense_scan() const {
    std::error_code missing;
    const std::uintmax_t bytes = std::filesystem::file_size(arguments_.text("MESH"), missing);
    const double faces = foresee_face_count(arguments_.text("MESH"));
    constexpr double sampling_error = 0.1;
    return !missing && bytes >= least_scan_faces && (faces == 0 || faces >= (1 - sampling_error) * least_scan_faces);
  }

  Chain start() const {
    Chain chain = start_job(arguments_, {"constraints", "size"});
    add_creases(chain, arguments_, "lines");
    if (surface_) chain.resume_from("creases", *surface_);
    return chain;
  }

  void add_grid(Chain& chain) const {
    Stage& rosy = chain.add("rosy", "nrosy");
    rosy.set("align", Words{"quads"});
    rosy.set("cells", std::int64_t{count_});
    for (const char* option : {"constraints", "size"}) {
      if (arguments_.has(option)) rosy.set(option, arguments_.text(option));
    }
    chain.add("integrable", "curl_reduction");
    chain.add("grid", "quantization").set("cells", std::int64_t{count_});
  }

  void add_quads(Chain& chain) const {
    chain.add("uv", "parameterization").set("usability", false);
    chain.add("quads", "quadrangulation", "creases");
    add_export(chain, arguments_);
  }

  Chain on_cage(int attempt) const {
    const QuadPlan plan = plan_quads(count_, attempt);
    Chain chain = start();
    Stage& cage = chain.add("cage", "cage");
    cage.set("faces", std::int64_t{plan.cage.faces});
    cage.set("fit", plan.cage.fit);
    add_grid(chain);
    chain.add("fine", "subdivision").set("levels", std::int64_t{plan.levels});
    add_quads(chain);
    return chain;
  }

  bool succeeds_on_scan(const ScanPlan& plan) const {
    Chain chain = start();
    chain.add("scan", "decimation").set("faces", std::int64_t{plan.map_faces});
    chain.add("coarse", "decimation").set("faces", std::int64_t{plan.coarse_faces});
    add_grid(chain);
    chain.add("fine", "prolongation", "coarse");
    add_quads(chain);
    const JobResult result = chain.run(telling_of(arguments_));
    if (status_of(result) == exit_status::done &&
        is_near_count(result.metrics[result.metrics.size() - 2].metric("quads").value_or(0), count_))
      return true;
    tell("the scan's own vertices gave no good result; trying again with a cage");
    return false;
  }

  const Arguments& arguments_;
  int count_;
  /// The result of the stage "creases", if that has run by itself.
  std::optional<Record> surface_;
};

int run_quads(const Arguments& arguments) {
  if (arguments.has("n") && arguments.integer("n") != 4)
    throw UsageError(fmt::format("quads need N = 4; --n is {}", arguments.integer("n")));
  const std::int64_t count = arguments.has("quads") ? count_of(arguments, "quads") : QuadOptions().quads;
  if (arguments.has("size")) refuse_bad_size(arguments.text("size"));
  return QuadJob(arguments, static_cast<int>(count)).run();
}

}  // namespace

Command quads_command() {
  return {
      "quads",
      "Remesh any surface with quads",
      {"MESH"},
      {{"output,o", "OUT", "The result: .obj, .off, .ply, .vtu, .h5 with the map too, .png, or .html to turn it"},
       {"quads", "K", "About how many quads (10000)"},
       {"creases", "DEGREES|off", "Keep the edges across which the normal turns by more than this; or none (chosen)"},
       {"constraints", "FILE", "Directions for the edges to follow: rows of face x y z, or px py pz x y z, [weight]"},
       {"size", "EXPRESSION|FILE", "The relative size of a quad: in x, y, z and r, or a value per vertex"},
       {"n", "N", "Vectors per face; only 4 makes quads"},
       weld_option(),
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_quads};
}

}  // namespace subfield
