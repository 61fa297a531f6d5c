#include "subfield/report/report.h"

#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/escape.h"
#include "subfield/formats/usability.h"
#include "subfield/report/figures.h"
#include "subfield/report/html.h"

namespace subfield {
namespace {

std::string paragraphs(const std::string& lines, const std::string& prefix, const char* style) {
  std::string html;
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);)
    html += fmt::format("<p class=\"{}\">{}</p>\n", style, escape_markup(prefix + line));
  return html;
}

/// The time of a stage and of all that it needs, so that branches can be compared.
double seconds_up_to(const Record& last, const std::vector<Record>& stages) {
  double seconds = 0;
  for (const Record& stage : stages) {
    if (last.text("provenance").find(json_string(stage.text("key"))) != std::string::npos)
      seconds += stage.metric("seconds").value_or(0);
  }
  return seconds;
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

/// Also sums the job up in `figures`.
std::string verdict(const std::vector<Record>& stages, Record& figures) {
  std::string reasons;
  std::string warnings;
  std::optional<bool> valid;
  bool usable = true;
  bool warned = false;
  double seconds = 0;
  for (const Record& stage : stages) {
    seconds += stage.metric("seconds").value_or(0);
    warnings += paragraphs(stage.text("warnings"), stage.text("stage") + ": ", "warning");
    figures.copy(stage, "/metrics/faces");
    if (!stage.has("/parameterization")) continue;
    const double flipped = stage.metric("flipped_faces").value_or(0);
    const double cones = stage.metric("wrong_cones").value_or(0);
    valid = valid.value_or(true) && flipped == 0 && cones == 0;
    reasons += fmt::format(
        "<p>{}: {:.0f} flipped faces and {:.0f} wrong angle sums in {:.0f} faces; mean distortion {:.3f}; "
        "integration error {:.2g}; {:.3g} s from the import on.</p>\n",
        escape_markup(stage.text("stage")), flipped, cones, stage.metric("faces").value_or(0),
        stage.metric("distortion_mean").value_or(0), stage.metric("integration_error").value_or(0),
        seconds_up_to(stage, stages));
    reasons += usability_of(stage);
    usable = usable && usability_flaws(stage).empty();
    // It is the only warning that a valid map can have, and it knows what to expect of a user's own cage.
    warned = warned || !stage.text("warnings").empty();
    for (const std::string name : {"flipped_faces", "wrong_cones", "singularities", "distortion_mean", "distortion_max",
                                   "distortion_median", "folded_faces", "distance_to_input"})
      figures.copy(stage, "/metrics/" + name);
  }
  figures.set_metric("total_seconds", seconds, "Time to compute the stages in the report");
  if (valid) figures.set_count("valid", int{*valid}, "1 if every map in the report is locally injective");
  if (valid)
    figures.set_count("usable", int{*valid && usable},
                      "1 if each is also unfolded, near the input and little distorted");
  const auto box = [&](std::string_view style, std::string_view headline) {
    return fmt::format("<div class=\"verdict {}\"><p><b>{}</b></p>\n{}{}</div>\n", style, headline, reasons, warnings);
  };
  if (!valid) return box("", "Done. There is no parameterization to judge.");
  if (!*valid) return box("bad", "Not valid: the map is not locally injective.");
  if (warned) return box("bad", "Valid: the map is locally injective. But it is of little use, for the reasons below.");
  return box("good", "Valid: the map is locally injective.");
}

std::string metric_table(const Record& stage) {
  std::string html = fmt::format("<h3>{} <small>{} <code>{}</code></small></h3>\n{}<table class=\"metrics\">\n",
                                 escape_markup(stage.text("stage")), escape_markup(stage.text("stage_type")),
                                 escape_markup(stage.text("parameters")), paragraphs(stage.text("notes"), "", "note"));
  for (const auto& [name, metric] : stage.metrics()) {
    html += fmt::format("<tr><td>{}</td><td class=\"number\">{}</td><td class=\"meaning\">{}</td></tr>\n",
                        escape_markup(name), format_metric(metric), escape_markup(metric.description));
  }
  return html + "</table>\n";
}

}  // namespace

Report make_report(const std::string& job, const std::vector<Record>& stages) {
  Report report;
  std::string body = fmt::format(
      "<h1>{}</h1>\n{}<h2>Pictures</h2>\n<div class=\"figures\">\n{}</div>\n<h2>Stages</h2>\n{}<h2>Metrics</h2>\n",
      escape_markup(job), verdict(stages, report.figures), picture_figures(stages), dag_figure(stages));
  for (const Record& stage : stages) body += metric_table(stage);
  if (const std::string plots = plot_figures(stages); !plots.empty())
    body += "<h2>Plots</h2>\n<div class=\"figures\">\n" + plots + "</div>\n";
  report.html = html_page(job, body);
  report.thumbnail = thumbnail_png(stages);
  return report;
}

}  // namespace subfield
