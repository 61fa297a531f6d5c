#include "subfield/report/viewer/viewer.h"

#include <fmt/format.h>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/report/parts/assets.h"
#include "subfield/report/parts/html.h"
#include "subfield/report/parts/verdict.h"
#include "subfield/report/picture/camera.h"
#include "subfield/report/picture/quad_picture.h"
#include "subfield/report/picture/render.h"
#include "subfield/report/picture/texture_picture.h"
#include "subfield/report/viewer/marks_data.h"
#include "subfield/report/viewer/surface_data.h"

namespace subfield {
namespace {

Json palette_data() {
  return {{"checker", palette::checker},     {"scale", palette::scale},         {"plain", palette::plain},
          {"edge", palette::edge},           {"glyph", palette::glyph},         {"alarm", palette::alarm},
          {"beyond", palette::beyond_scale}, {"undefined", palette::undefined}, {"patches", palette::patches}};
}

/// As the still picture has it.
Json first_view_data(const Drawing& scene, const PictureOptions& view) {
  const Eigen::Matrix3d axes = Camera(scene.mesh, view, false).axes();
  return {{"show", shown_in(scene, view.show)}, {"up", json_vector(-axes.row(1))}, {"eye", json_vector(axes.row(2))}};
}

/// It holds no text of the user's, and so nothing that could end its script element.
Json scene_data(const Drawing& scene, const PictureOptions& view, double room, std::vector<std::string>& notes) {
  constexpr double least_room_for_triangles = 1.2e6;
  const PageSpace space(bounding_box(scene.mesh.positions()));
  const Json marks = marks_data(scene, space, notes);
  room -= size_in_page(marks);
  const Json quads =
      scene.quads ? quads_data(*scene.quads, scene.textured, space, room - least_room_for_triangles, notes) : Json();
  room -= size_in_page(quads);
  return {{"space", space.json()},
          {"palette", palette_data()},
          {"start", first_view_data(scene, view)},
          {"worst", worst_face_data(scene, space)},
          {"marks", marks},
          {"quads", quads},
          {"triangles", triangles_data(scene, space, room, notes)}};
}

/// A file may have been edited since it was measured. The page must not call valid what it shows in red.
std::string checked_verdict(const Record& record, const Scene& scene) {
  const Layer* distortion = scene.find("distortion");
  const bool hides_flips = record.metric("flipped_faces") == 0.0 && distortion != nullptr && distortion->has_alarms();
  const bool hides_inversions =
      record.metric("inverted_quads") == 0.0 && scene.quads && has_inverted_quads(scaled_jacobians(*scene.quads));
  if (!hides_flips && !hides_inversions) return verdict_of_result(record);
  return fmt::format(
      "<div class=\"verdict bad\"><p><b>Not valid: it has {}.</b></p>\n<p>The stored figures do not say so, and "
      "no longer fit the arrays. <code>subfield check</code> tells more.</p></div>\n",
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

/// A picture of the atlas, and the texture that the page lays on the model.
std::string atlas_panel(const Drawing& scene) {
  constexpr std::size_t most_bytes = 2'000'000;
  constexpr int picture_width = 560;
  if (!scene.textured) return "";
  int size = 2048;
  Image texture = scene.textured->picture(size);
  std::string jpeg = encode_jpeg(texture);
  while (jpeg.size() > most_bytes) jpeg = encode_jpeg(scene.textured->picture(size /= 2));
  return fmt::format(
      "<details open><summary>Atlas</summary><img id=\"atlas\" alt=\"The charts of the atlas\" "
      "src=\"data:image/png;base64,{}\">\n<img id=\"texture\" alt=\"\" hidden "
      "src=\"data:image/jpeg;base64,{}\"></details>\n",
      base64(render_textured(*scene.textured, std::move(texture), scene.mesh, {"atlas", picture_width})), base64(jpeg));
}

/// A page has room for twice as many quads without their texture. Returns what it then opens with.
PictureOptions make_room_for_quads(Drawing& scene, PictureOptions view, std::vector<std::string>& notes) {
  constexpr std::size_t most_with_texture = 60'000;
  if (!scene.textured || !scene.quads || scene.quads->faces.size() <= most_with_texture) return view;
  scene.textured.reset();
  notes.emplace_back("There is no room for the texture and the atlas of so many quads; a .png shows them.");
  if (view.show == "texture" || view.show == "atlas") view.show = "quads";
  return view;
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
{verdict}{notes}{controls}{atlas}{figures}</aside>
<main><figure id="still"><img alt="A picture of the result" src="data:image/png;base64,{still}">
<figcaption>This is a still picture. Turning it needs a browser with JavaScript and WebGL.</figcaption></figure></main>
<script id="scene" type="text/plain">{data}</script>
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
  Drawing scene(record);
  const std::string still = base64(render_png(scene, {view.show, still_width, view.azimuth, view.elevation}));
  std::vector<std::string> notes;
  const PictureOptions start = make_room_for_quads(scene, view, notes);
  const std::string atlas = atlas_panel(scene);
  const std::size_t fixed_bytes = still.size() + atlas.size() + viewer_libraries.size() + viewer_script.size();
  const std::string data = page_text(scene_data(scene, start, most_bytes - static_cast<double>(fixed_bytes), notes));
  if (const std::vector<std::string> attributes = describe_attributes(record); !attributes.empty() && !scene.textured)
    notes.push_back(fmt::format("Not shown, of the file: {}.", short_list(attributes)));
  std::string noted;
  for (const std::string& note : notes) noted += paragraphs(note, "", "note");
  return fmt::format(page_layout, fmt::arg("title", escape_markup(title)), fmt::arg("style", viewer_style),
                     fmt::arg("verdict", checked_verdict(record, scene)), fmt::arg("notes", noted),
                     fmt::arg("controls", viewer_controls), fmt::arg("figures", figures_table(record)),
                     fmt::arg("atlas", atlas), fmt::arg("still", still), fmt::arg("data", data),
                     fmt::arg("libraries", viewer_libraries), fmt::arg("script", viewer_script));
}

}  // namespace subfield
