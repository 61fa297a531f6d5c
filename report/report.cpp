#include "subfield/report/report.h"

#include <fmt/format.h>

#include "subfield/formats/io/escape.h"
#include "subfield/report/figures.h"
#include "subfield/report/parts/html.h"
#include "subfield/report/parts/verdict.h"

namespace subfield {
namespace {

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

std::string viewer_links(const std::vector<std::string>& viewers) {
  std::string html;
  for (const std::string& path : viewers) {
    html += fmt::format("<p><a href=\"{}\">Turn the result in 3D</a> <small>{}</small></p>\n", escape_url(path),
                        escape_markup(path));
  }
  return html;
}

}  // namespace

Report make_report(const std::string& job, const std::vector<Record>& stages, const std::vector<std::string>& viewers) {
  Report report;
  std::string body = fmt::format(
      "<h1>{}</h1>\n{}<h2>Pictures</h2>\n{}<div class=\"figures\">\n{}</div>\n<h2>Stages</h2>\n{}<h2>Metrics</h2>\n",
      escape_markup(job), verdict(stages, report.figures), viewer_links(viewers), picture_figures(stages),
      dag_figure(stages));
  for (const Record& stage : stages) body += metric_table(stage);
  if (const std::string plots = plot_figures(stages); !plots.empty())
    body += "<h2>Plots</h2>\n<div class=\"figures\">\n" + plots + "</div>\n";
  report.html = html_page(job, body);
  report.thumbnail = thumbnail_png(stages);
  return report;
}

}  // namespace subfield
