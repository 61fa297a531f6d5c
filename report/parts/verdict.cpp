#include "subfield/report/parts/verdict.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/escape.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/provenance.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/report/parts/html.h"

namespace subfield {
namespace {

/// The time of a stage and of all that it needs, so that branches can be compared.
std::string time_up_to(const Record& last, const std::vector<Record>& stages) {
  double seconds = 0;
  for (const Provenance::Step& step : get_provenance(last).steps) {
    for (const Record& stage : stages)
      seconds += stage.text("stage") == step.stage ? stage.metric("seconds").value_or(0) : 0;
  }
  return fmt::format("; {:.3g} s from the import on", seconds);
}

/// One sentence on the figures that make a valid map usable or not.
std::string usability_of(const Record& stage, const std::vector<std::string>& flaws) {
  const auto figure = [&](const char* name) {
    return stage.metric(name) ? format_metric(stage.metrics().at(name)) : "unknown";
  };
  return fmt::format("<p>Median distortion {}; {} folded faces; distance to the input {} of its diagonal. {}</p>\n",
                     figure("distortion_median"), figure("folded_faces"), figure("distance_to_input"),
                     flaws.empty()
                         ? "That is a usable map of the input's shape."
                         : fmt::format("That is no usable map of the input's own shape: {}.", fmt::join(flaws, "; ")));
}

double figure_of(const Record& stage, const char* name) { return stage.metric(name).value_or(0); }

void copy_figures(const Record& stage, std::initializer_list<const char*> names, Record& figures) {
  for (const char* name : names) figures.copy_metric(stage, name);
}

/// What holds of all of a job's maps and quad meshes.
class Judgement {
 public:
  void add(const Record& stage, const std::string& time) {
    certificate_ &= get_certificate(stage);
    if (has(stage, Part::quads)) {
      add_quads(stage, time);
    } else if (const std::optional<MapFigures> map = get_map_figures(stage)) {
      add_map(stage, *map, time);
    }
    if (stage.metric("charts")) add_atlas(stage);
  }

  bool is_empty() const { return certificate_.empty(); }

  void store(Record& figures) const {
    if (is_empty()) return;
    put_certificate(figures, certificate_);
    figures.set_count("valid", int{certificate_.holds()},
                      "1 if the certificate of every map and quad mesh in the report holds");
    figures.set_count("usable", int{certificate_.holds() && usable_},
                      "1 if each is also unfolded, near the input and little distorted");
  }

  std::string html(const std::string& warnings) const {
    const auto box = [&](std::string_view style, std::string_view headline) {
      return fmt::format("<div class=\"verdict {}\"><p><b>{}</b></p>\n{}{}</div>\n", style, headline, reasons_,
                         warnings);
    };
    if (is_empty()) return box("", "Done. There is no parameterization to judge.");
    if (!certificate_.holds()) return box("bad", fmt::format("Not valid: {}.", certificate_.fault()));
    if (certificate_.sound)
      return box("good",
                 "Valid: the quads form a manifold of the input's topology, and none is inverted or crosses another.");
    if (!certificate_.injective)
      return box("good",
                 "Valid: no face of the atlas is flipped or overlaps another, and its charts keep their padding.");
    if (is_of_little_use_)
      return box("bad", "Valid: the map is locally injective. But it is of little use, for the reasons below.");
    return box("good", certificate_.on_grid ? "Valid: the map is locally injective, and on the integer grid."
                                            : "Valid: the map is locally injective.");
  }

 private:
  void add_map(const Record& stage, const MapFigures& map, const std::string& time) {
    const MapQuality& quality = map.quality;
    reasons_ += fmt::format(
        "<p>{}: {} flipped faces and {} wrong angle sums in {:.0f} faces; mean distortion {:.3f}; "
        "integration error {:.2g}{}.</p>\n",
        escape_markup(stage.text("stage")), quality.flipped_faces, quality.wrong_cones, figure_of(stage, "faces"),
        quality.distortion_mean, quality.integration_error, time);
    if (map.integer_error) {
      reasons_ += fmt::format("<p>It has {:.0f} cells, and misses the grid by {:.2g} of one.</p>\n",
                              figure_of(stage, "cells"), *map.integer_error);
    }
    if (!map.usability || !has(stage, Part::field)) return;
    const SeamlessMap whole{get_surface_field(stage), map};
    const std::vector<std::string> flaws = map.usability->flaws(whole.usable_within());
    reasons_ += usability_of(stage, flaws);
    usable_ = usable_ && flaws.empty();
    // Less is expected of a user's own cage.
    is_of_little_use_ = is_of_little_use_ || !steps::flaws_of(whole).empty();
  }

  void add_quads(const Record& stage, const std::string& time) {
    usable_ = usable_ && figure_of(stage, "distance_to_input") <= Usability::Limits().distance;
    reasons_ += fmt::format(
        "<p>{}: {:.0f} quads, {:.0f} of them inverted, and {:.0f} irregular vertices; mean angle deviation {:.1f} "
        "degrees; distance to the input {:.2g} of its diagonal{}.</p>\n",
        escape_markup(stage.text("stage")), figure_of(stage, "quads"), figure_of(stage, "inverted_quads"),
        figure_of(stage, "irregular_vertices"), figure_of(stage, "angle_deviation"),
        figure_of(stage, "distance_to_input"), time);
    if (!stage.metric("aspect_ratio_max")) return;
    reasons_ += fmt::format(
        "<p>Aspect ratio up to {:.3g}; warp up to {:.1f} degrees; angles from {:.0f} to {:.0f} degrees; least edge "
        "{:.3g}.</p>\n",
        figure_of(stage, "aspect_ratio_max"), figure_of(stage, "warp_max"), figure_of(stage, "angle_min"),
        figure_of(stage, "angle_max"), figure_of(stage, "edge_length_min"));
  }

  void add_atlas(const Record& stage) {
    reasons_ += fmt::format("<p>{}: an atlas of {:.0f} charts, in which the surface gets {:.0f}% of the texels.</p>\n",
                            escape_markup(stage.text("stage")), figure_of(stage, "charts"),
                            100 * figure_of(stage, "texture_efficiency"));
  }

  Certificate certificate_;
  bool usable_ = true;
  bool is_of_little_use_ = false;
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
    copy_figures(stage, {"faces", "charts", "texture_efficiency"}, figures);
    judgement.add(stage, time_up_to(stage, stages));
    if (has(stage, Part::quads)) {
      copy_figures(
          stage,
          {"quads", "irregular_vertices", "patches", "inverted_quads", "scaled_jacobian_min", "angle_deviation",
           "distance_to_input", "aspect_ratio_max", "warp_max", "angle_min", "angle_max", "edge_length_min"},
          figures);
    } else if (has(stage, Part::map)) {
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
  judgement.add(result, "");
  return judgement.is_empty() ? warnings : judgement.html(warnings);
}

}  // namespace subfield
