#include "subfield/report/figures.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/calculus.h"
#include "subfield/formats/results/provenance.h"
#include "subfield/report/parts/plot.h"
#include "subfield/report/picture/render.h"

namespace subfield {
namespace {

using Views = std::vector<std::pair<const char*, const char*>>;

/// What to show of a stage, with a caption for each.
Views views_of(const Record& stage) {
  const Views::value_type quads{"quads", "the quads; irregular vertices are balls, coloured by their valence"};
  const Views::value_type texture{"texture", "the model under its texture or a checkerboard, and its atlas"};
  if (has(stage, Part::quads)) return has(stage, Part::quad_uvs) ? Views{quads, texture} : Views{quads};
  if (has(stage, Part::atlas)) return {texture};
  if (has(stage, Part::streamlines)) return {{"streamlines", "the streamlines, with the singularities"}};
  if (has(stage, Part::map))
    return {{"checker", "the map as a checkerboard, with seams and singularities"},
            {"distortion", "distortion; flipped faces are red"}};
  if (has(stage, Part::advection))
    return {{"initial", "the function at the start"}, {"values", "the function at the end"}};
  if (has(stage, Part::hodge))
    return {{"exact", "exact part"}, {"coexact", "coexact part"}, {"harmonic", "harmonic part"}};
  if (has(stage, Part::spectrum)) return {{"auto", "the lowest eigenfield"}};
  if (has(stage, Part::transport)) return {{"field", "the flow from source to target"}};
  if (has(stage, Part::convergence) || stage.metric("fine_faces")) return {};
  if (has(stage, Part::field)) return {{"field", "the field"}};
  return stage.metric("faces") ? Views{{"surface", "the mesh"}} : Views();
}

std::string figure(const Record& stage, const std::string& content, const std::string& caption) {
  return content.empty() ? ""
                         : fmt::format("<figure>{}<figcaption><b>{}</b>: {}</figcaption></figure>\n", content,
                                       escape_markup(stage.text("stage")), caption);
}

Plot distortion_histogram(const Record& stage) {
  constexpr int bins = 40;
  constexpr double width = 0.025;
  const Drawing scene(stage);
  const Layer& distortion = *scene.find("distortion");
  Plot plot{"distortion (the last bar has all that is worse)",
            "% of the area",
            Plot::Style::bars,
            {{"", std::vector<double>(bins, 0.0)}}};
  double area = 0;
  for (int f = 0; f < scene.mesh.face_count(); ++f) {
    const double place = (distortion.at(f) - 1) / width;
    plot.series[0].y[place > -1 && place < bins ? static_cast<int>(place) : bins - 1] += scene.mesh.area(f);
    area += scene.mesh.area(f);
  }
  for (int i = 0; i < bins; ++i) {
    plot.series[0].y[i] *= 100 / area;
    plot.x.push_back(1 + i * width);
  }
  return plot;
}

Plot jacobian_histogram(const QuadMesh& quads) {
  constexpr int bins = 40;
  Plot plot{"scaled Jacobian (the first bar has all that is worse)",
            "% of the quads",
            Plot::Style::bars,
            {{"", std::vector<double>(bins, 0.0)}}};
  for (const double jacobian : scaled_jacobians(quads)) {
    const int bin = jacobian > 0 ? std::min(bins - 1, static_cast<int>(jacobian * bins)) : 0;
    plot.series[0].y[bin] += 100 / static_cast<double>(quads.faces.size());
  }
  for (int i = 0; i < bins; ++i) plot.x.push_back(static_cast<double>(i) / bins);
  return plot;
}

}  // namespace

std::string picture_figures(const std::vector<Record>& stages) {
  constexpr int width = 720;
  std::string html;
  for (std::size_t i = stages.size(); i-- > 0;) {  // The result first.
    const Record& stage = stages[i];
    const Views views = views_of(stage);
    if (views.empty()) continue;
    const Drawing scene(stage);
    for (const auto& [show, caption] : views) {
      html += figure(stage,
                     fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)", caption,
                                 base64(render_png(scene, {show, width}))),
                     caption);
    }
  }
  return html;
}

const Record& last_result(const std::vector<Record>& stages) {
  const auto shown =
      std::find_if(stages.rbegin(), stages.rend(), [](const Record& stage) { return !views_of(stage).empty(); });
  return shown == stages.rend() ? stages.back() : *shown;
}

std::string thumbnail_png(const std::vector<Record>& stages) {
  return render_png(Drawing(last_result(stages)), {"auto", 280});
}

std::string plot_figures(const std::vector<Record>& stages) {
  constexpr auto logarithmic = Plot::Style::logarithmic;
  std::string html;
  for (const Record& stage : stages) {
    const auto add = [&](const char* caption, Plot plot, std::vector<Plot::Series> series) {
      plot.series.insert(plot.series.end(), series.begin(), series.end());
      html += figure(stage, to_svg(plot), caption);
    };
    const auto history = [&](History kind) { return get_history(stage, kind); };
    const auto errors = [&](const char* series) { return get_convergence_errors(stage, series); };
    add("solver history", {"Newton step", "mean energy"}, {{"", history(History::energy)}});
    add("solver history", {"step", "largest jump", logarithmic}, {{"", history(History::curl_jump)}});
    add("solver history", {"iteration", "residual", logarithmic},
        {{"primal", history(History::primal_residual)}, {"dual", history(History::dual_residual)}});
    add("curl per level", {"level", "largest curl on an edge", logarithmic}, {{"", history(History::curl_per_level)}});
    if (has(stage, Part::quads)) {
      add("shape of the quads", jacobian_histogram(get_quads(stage)), {});
    } else if (has(stage, Part::map)) {
      add("distortion histogram", distortion_histogram(stage), {});
    }
    add("spectrum", {"index", "eigenvalue"},
        {{"exact", get_eigenvalues(stage, "exact")}, {"coexact", get_eigenvalues(stage, "coexact")}});
    add("convergence of the projection error", {"level", "relative L2 error", logarithmic},
        {{"SHM", errors("projection/shm/l2")}, {"FEM", errors("projection/fem/l2")}});
    add("operator error", {"level restricted from", "relative error", logarithmic},
        {{"L2", errors("operator/l2")}, {"maximum", errors("operator/max")}});
  }
  return html;
}

std::string dag_figure(const std::vector<Record>& stages) {
  constexpr int column_width = 162;
  constexpr int row_height = 76;
  constexpr int box_width = 132;
  std::vector<int> columns(stages.size(), 0);
  std::vector<int> rows(stages.size(), 0);
  std::string svg;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    std::vector<std::size_t> inputs;
    const Provenance provenance = get_provenance(stages[i]);
    for (std::size_t j = 0; j < i; ++j) {
      if (!provenance.inputs.contains(stages[j].text("stage"))) continue;
      inputs.push_back(j);
      columns[i] = std::max(columns[i], columns[j] + 1);
    }
    for (std::size_t j = 0; j < i; ++j) rows[i] += int{columns[j] == columns[i]};
    const int x = 2 + column_width * columns[i];
    const int y = 2 + row_height * rows[i];
    for (const std::size_t j : inputs) {
      svg.insert(0, fmt::format(R"(<path d="M{} {}L{} {}m-7 -4l7 4l-7 4" fill="none" stroke="#5c6470"/>)",
                                2 + column_width * columns[j] + box_width, 32 + row_height * rows[j], x, y + 30));
    }
    svg += fmt::format(
        R"svg(<g transform="translate({} {})" text-anchor="middle"><rect width="{}" height="60" rx="8" fill="#eef3f9" stroke="#2f74b0"/>)svg"
        R"(<text x="66" y="19" style="font-weight:bold">{}</text><text x="66" y="35">{}</text><text x="66" y="51">{:.3f} s</text></g>)",
        x, y, box_width, escape_markup(stages[i].text("stage")), escape_markup(stages[i].text("stage_type")),
        stages[i].metric("seconds").value_or(0));
  }
  return fmt::format("<div class=\"wide\"><svg width=\"{}\" height=\"{}\" role=\"img\">{}</svg></div>\n",
                     column_width * (1 + *std::max_element(columns.begin(), columns.end())) - 24,
                     row_height * (1 + *std::max_element(rows.begin(), rows.end())), svg);
}

}  // namespace subfield
