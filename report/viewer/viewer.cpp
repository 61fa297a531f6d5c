#include "subfield/report/viewer/viewer.h"

#include <fmt/format.h>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/export/preparation.h"
#include "subfield/formats/io/files.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/picture/camera.h"
#include "subfield/formats/picture/quad_picture.h"
#include "subfield/formats/picture/render.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/report/html.h"
#include "subfield/report/verdict.h"
#include "subfield/report/viewer/assets.h"
#include "subfield/report/viewer/marks_data.h"
#include "subfield/report/viewer/surface_data.h"

namespace subfield {
namespace {

JsonText palette_data() {
  const auto list = [](std::span<const unsigned> colours) {
    std::vector<JsonText> items;
    for (const unsigned colour : colours) items.push_back(std::to_string(colour));
    return json_list(items);
  };
  return json_object({{"checker", list(palette::checker)},
                      {"scale", list(palette::scale)},
                      {"plain", std::to_string(palette::plain)},
                      {"edge", std::to_string(palette::edge)},
                      {"glyph", std::to_string(palette::glyph)},
                      {"alarm", std::to_string(palette::alarm)},
                      {"beyond", std::to_string(palette::beyond_scale)},
                      {"undefined", std::to_string(palette::undefined)}});
}

/// As the still picture has it.
JsonText first_view_data(const Scene& scene, const PictureOptions& view) {
  const Eigen::Matrix3d axes = Camera(scene.mesh, view, false).axes();
  return json_object({{"show", json_string(shown_in(scene, view.show))},
                      {"up", json_vector(-axes.row(1))},
                      {"eye", json_vector(axes.row(2))}});
}

/// It holds no text of the user's, and so nothing that could end its script element.
JsonText scene_data(const Scene& scene, const PictureOptions& view, double room, std::vector<std::string>& notes) {
  constexpr double least_room_for_triangles = 1.2e6;
  const PageSpace space(bounding_box(scene.mesh.positions()));
  const JsonText marks = marks_data(scene, space, notes);
  room -= static_cast<double>(marks.size());
  const JsonText quads = scene.quads ? quads_data(*scene.quads, space, room - least_room_for_triangles, notes) : "null";
  room -= static_cast<double>(quads.size());
  return json_object({{"space", space.json()},
                      {"palette", palette_data()},
                      {"start", first_view_data(scene, view)},
                      {"worst", worst_face_data(scene, space)},
                      {"marks", marks},
                      {"quads", quads},
                      {"triangles", triangles_data(scene, space, room, notes)}});
}

/// A file may have been edited since it was measured. The page must not call valid what it shows in red.
std::string checked_verdict(const Record& record, const Scene& scene) {
  const Layer* distortion = scene.find("distortion");
  const bool hides_flips = record.metric("flipped_faces") == 0.0 && distortion != nullptr && distortion->has_alarms();
  const bool hides_inversions =
      record.metric("inverted_quads") == 0.0 && scene.quads && has_inverted_quads(scaled_jacobians(*scene.quads));
  if (!hides_flips && !hides_inversions) return verdict_of_result(record);
  return fmt::format(
      "<div class=\"verdict bad\"><p><b>Not valid: it has {}.</b></p>\n<p>The stored figures do not say so, and no "
      "longer "
      "fit the arrays. <code>subfield check</code> tells more.</p></div>\n",
      hides_flips ? "flipped faces" : "inverted quads");
}

std::string figures_table(const Record& record) {
  std::string rows;
  for (const auto& [name, metric] : record.metrics()) {
    if (name == "seconds") continue;  // The same result is to give the same page.
    rows += fmt::format("<tr title=\"{}\"><td>{}</td><td>{}</td></tr>\n", escape_markup(metric.description),
                        escape_markup(name), format_metric(metric));
  }
  if (rows.empty()) return "";
  return fmt::format("<details id=\"figures\" open><summary>Figures</summary><table>\n{}</table></details>\n", rows);
}

constexpr const char* page_layout = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style></head>
<body>
<aside>
<h1>{title}</h1>
{verdict}{notes}{controls}{figures}</aside>
<main><figure id="still"><img alt="A picture of the result" src="data:image/png;base64,{still}">
<figcaption>This is a still picture. Turning it needs a browser with JavaScript and WebGL.</figcaption></figure></main>
<script id="scene" type="application/json">{data}</script>
<script>
/* three.js: Copyright 2010-2019 three.js authors, under the MIT licence. */
{libraries}</script>
<script>
{script}</script>
</body></html>
)";

}  // namespace

std::string viewer_page(const std::string& title, const Record& record, const PictureOptions& view) {
  constexpr double most_bytes = 9.7e6;
  constexpr int still_width = 960;
  const Scene scene(record);
  const std::string still = base64(render_png(scene, {view.show, still_width, view.azimuth, view.elevation}));
  const std::size_t fixed_bytes = still.size() + viewer_libraries.size() + viewer_script.size();
  std::vector<std::string> notes;
  const JsonText data = scene_data(scene, view, most_bytes - static_cast<double>(fixed_bytes), notes);
  if (const std::vector<std::string> attributes = describe_attributes(record); !attributes.empty())
    notes.push_back(fmt::format("Not shown, of the file: {}.", short_list(attributes)));
  std::string noted;
  for (const std::string& note : notes) noted += paragraphs(note, "", "note");
  return fmt::format(page_layout, fmt::arg("title", escape_markup(title)), fmt::arg("style", viewer_style),
                     fmt::arg("verdict", checked_verdict(record, scene)), fmt::arg("notes", noted),
                     fmt::arg("controls", viewer_controls), fmt::arg("figures", figures_table(record)),
                     fmt::arg("still", still), fmt::arg("data", data), fmt::arg("libraries", viewer_libraries),
                     fmt::arg("script", viewer_script));
}

ExportReport export_with_viewer(const Record& record, const Path& path, const ExportOptions& options) {
  if (extension_of(path) != viewer_extension) return export_and_report(record, path, options);
  prepare_export(record, "/mesh", path, options);
  const std::string title = (options.input.empty() ? path : options.input).filename().string();
  OutputFiles files;
  OutputFile& file = files.add(path);
  file.write(viewer_page(title, record, options.picture));
  files.commit();
  return {{{path}, ""}};
}

double viewer_bytes(double faces) {
  // The page in its several copies, and the arrays that it is made from.
  constexpr double most_page_bytes = 60e6;
  return 5e6 + std::min(most_page_bytes, 400 * faces) + 150 * faces;
}

}  // namespace subfield
