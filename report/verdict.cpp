#include "subfield/report/verdict.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/escape.h"
#include "subfield/formats/usability.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/report/html.h"

namespace subfield {
namespace {

/// The time of a stage and of all that it needs, so that branches can be compared.
std::string time_up_to(const Record& last, const std::vector<Record>& stages) {
  double seconds = 0;
  for (const Record& stage : stages) {
    if (last.text("provenance").find(json_string(stage.text("key"))) != std::string::npos)
      seconds += stage.metric("seconds").value_or(0);
  }
  return fmt::format("; {:.3g} s from the import on", seconds);
}

/// One sentence on the figures that make a valid map usable or not.
std::string usability_of(const Record& stage) {
  const auto figure = [&](const char* name) {
    return stage.has(std::string("/metrics/") + name) ? format_metric(stage.metrics().at(name)) : "unknown";
  };
  const std::vector<std::string> flaws = usability_flaws(stage);
  return fmt::format("<p>Median distortion {}; {} folded faces; distance to the input {} of its diagonal. {}</p>\n",
                     figure("distortion_median"), figure("folded_faces"), figure("distance_to_input"),
                     flaws.empty()
                         ? "That is a usable map of the input's shape."
                         : fmt::format("That is no usable map of the input's own shape: {}.", fmt::join(flaws, "; ")));
}

double figure_of(const Record& stage, const char* name) { return stage.metric(name).value_or(0); }

void copy_figures(const Record& stage, std::initializer_list<const char*> names, Record& figures) {
  for (const char* name : names) figures.copy(stage, std::string("/metrics/") + name);
}

/// What holds of all of a job's maps and quad meshes. Each is empty if there is nothing to judge.
class Judgement {
 public:
  void add_map(const Record& stage, const std::string& time) {
    const double flipped = figure_of(stage, "flipped_faces");
    const double cones = figure_of(stage, "wrong_cones");
    injective_ = injective_.value_or(true) && flipped == 0 && cones == 0;
    reasons_ += fmt::format(
        "<p>{}: {:.0f} flipped faces and {:.0f} wrong angle sums in {:.0f} faces; mean distortion {:.3f}; "
        "integration error {:.2g}{}.</p>\n",
        escape_markup(stage.text("stage")), flipped, cones, figure_of(stage, "faces"),
        figure_of(stage, "distortion_mean"), figure_of(stage, "integration_error"), time);
    if (const std::optional<double> error = stage.metric("integer_error")) {
      on_grid_ = on_grid_.value_or(true) && *error <= integer_tolerance;
      reasons_ += fmt::format("<p>It has {:.0f} cells, and misses the grid by {:.2g} of one.</p>\n",
                              figure_of(stage, "cells"), *error);
    }
    if (!stage.metric("distortion_median")) return;  // It is only a step on the way to quads.
    reasons_ += usability_of(stage);
    usable_ = usable_ && usability_flaws(stage).empty();
    // It is the only warning that a valid map can have, and it knows what to expect of a user's own cage.
    warned_ = warned_ || !stage.text("warnings").empty();
  }

  void add_quads(const Record& stage, const std::string& time) {
    sound_ = sound_.value_or(true) && figure_of(stage, "sound") == 1;
    usable_ = usable_ && figure_of(stage, "distance_to_input") <= usable_distance;
    reasons_ += fmt::format(
        "<p>{}: {:.0f} quads, {:.0f} of them inverted, and {:.0f} irregular vertices; mean angle deviation {:.1f} "
        "degrees; distance to the input {:.2g} of its diagonal{}.</p>\n",
        escape_markup(stage.text("stage")), figure_of(stage, "quads"), figure_of(stage, "inverted_quads"),
        figure_of(stage, "irregular_vertices"), figure_of(stage, "angle_deviation"),
        figure_of(stage, "distance_to_input"), time);
  }

  void store(Record& figures) const {
    if (!injective_ && !sound_) return;
    const bool valid = injective_.value_or(true) && on_grid_.value_or(true) && sound_.value_or(true);
    figures.set_count("valid", int{valid}, "1 if the certificate of every map and quad mesh in the report holds");
    figures.set_count("usable", int{valid && usable_},
                      "1 if each is also unfolded, near the input and little distorted");
  }

  std::string html(const std::string& warnings) const {
    const auto box = [&](std::string_view style, std::string_view headline) {
      return fmt::format("<div class=\"verdict {}\"><p><b>{}</b></p>\n{}{}</div>\n", style, headline, reasons_,
                         warnings);
    };
    if (injective_ == false) return box("bad", "Not valid: the map is not locally injective.");
    if (on_grid_ == false) return box("bad", "Not valid: the map is not on the integer grid.");
    if (sound_ == false) return box("bad", "Not valid: the quad mesh is not sound.");
    if (sound_) return box("good", "Valid: the quads form a manifold of the input's topology, and none is inverted.");
    if (!injective_) return box("", "Done. There is no parameterization to judge.");
    if (warned_)
      return box("bad", "Valid: the map is locally injective. But it is of little use, for the reasons below.");
    return box("good", on_grid_ ? "Valid: the map is locally injective, and on the integer grid."
                                : "Valid: the map is locally injective.");
  }

 private:
  std::optional<bool> injective_;
  std::optional<bool> on_grid_;
  std::optional<bool> sound_;
  bool usable_ = true;
  bool warned_ = false;
  std::string reasons_;
};

}  // namespace

std::string verdict(const std::vector<Record>& stages, Record& figures) {
  Judgement judgement;
  std::string warnings;
  double seconds = 0;
  for (const Record& stage : stages) {
    seconds += figure_of(stage, "seconds");
    warnings += paragraphs(stage.text("warnings"), stage.text("stage") + ": ", "warning");
    copy_figures(stage, {"faces"}, figures);
    if (stage.has("/quads")) {
      judgement.add_quads(stage, time_up_to(stage, stages));
      copy_figures(stage,
                   {"quads", "irregular_vertices", "inverted_quads", "scaled_jacobian_min", "angle_deviation",
                    "distance_to_input"},
                   figures);
    } else if (stage.has("/parameterization")) {
      judgement.add_map(stage, time_up_to(stage, stages));
      copy_figures(stage,
                   {"flipped_faces", "wrong_cones", "singularities", "distortion_mean", "distortion_max",
                    "distortion_median", "folded_faces", "distance_to_input", "cells", "integer_error"},
                   figures);
    }
  }
  figures.set_metric("total_seconds", seconds, "Time to compute the stages in the report");
  judgement.store(figures);
  return judgement.html(warnings);
}

std::string verdict_of_result(const Record& result) {
  std::string warnings = paragraphs(result.text("warnings"), "", "warning");
  Judgement judgement;
  if (result.metric("sound")) {
    judgement.add_quads(result, "");
  } else if (result.has("/parameterization") && result.metric("flipped_faces")) {
    judgement.add_map(result, "");
  } else {
    return warnings;
  }
  return judgement.html(warnings);
}

}  // namespace subfield
