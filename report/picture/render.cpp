#include "subfield/report/picture/render.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/report/picture/glyphs.h"
#include "subfield/report/picture/layout.h"
#include "subfield/report/picture/legend.h"
#include "subfield/report/picture/quad_picture.h"
#include "subfield/report/picture/surface_paint.h"
#include "subfield/report/picture/texture_picture.h"

namespace subfield {
namespace {

/// What a picture of the triangle mesh has in it.
struct Subject {
  Subject(const Drawing& scene, const std::string& show)
      : layer(scene.find(show)), is_checker(show == "checker"), boundary(scene.boundary), creases(scene.creases) {
    if (is_checker) seams = scene.seams;
    if (show == "streamlines" && scene.streamlines) streamlines = *scene.streamlines;
    // A scalar is shown by colour, and so is the length of a single vector.
    if (layer != nullptr && layer->width <= 3) scale.emplace(scene.mesh, *layer);
    if (scene.has_telling_singularities &&
        (is_checker || show == "field" || show == "streamlines" || show == "singularity_index"))
      singularities = singularity_markers(*scene.field);
    has_flipped_faces = is_checker ? scene.find("distortion")->has_alarms() : layer != nullptr && layer->has_alarms();
  }

  bool needs_legend() const {
    return scale || !singularities.empty() || !seams.empty() || !creases.empty() || has_flipped_faces;
  }

  const Layer* layer;
  bool is_checker;
  std::span<const int> boundary;
  std::span<const int> creases;
  std::span<const int> seams;
  Streamlines streamlines;
  std::optional<ColourScale> scale;
  std::vector<MarkerGroup> singularities;
  bool has_flipped_faces = false;
};

void add_lines(Canvas& canvas, const Projection& view, const Subject& subject, double unit) {
  const TriangleMesh& mesh = view.mesh();
  const auto add = [&](std::span<const int> halfedges, double width, unsigned colour) {
    for (const int h : halfedges) {
      canvas.add_line(view.points()[mesh.tail(h)], view.points()[mesh.head(h)], width * unit, colour,
                      view.facing_of_edge(h));
    }
  };
  add(subject.boundary, 2.4, palette::boundary);
  // A seam is the wider, so that both show where it runs along a crease.
  add(subject.seams, subject.creases.empty() ? 2.4 : 4, palette::seam);
  add(subject.creases, 1.7, palette::crease);
  constexpr std::size_t most_corners = 2000;  // More would hide the creases that they join.
  if (mesh.corners().size() > most_corners) return;
  for (const int v : mesh.corners())
    canvas.add_ball(view.points()[v], 2.5 * unit, palette::crease, view.facing_of_vertex(v));
}

void add_streamlines(Canvas& canvas, const Projection& view, const Streamlines& lines, double unit) {
  for (int line = 0; line < lines.count(); ++line) {
    for (int p = lines.first[line]; p + 1 < lines.first[line + 1]; ++p) {
      canvas.add_line(view.camera().point(lines.points[p]), view.camera().point(lines.points[p + 1]), 1.5 * unit,
                      palette::streamline, view.facing_of_face(lines.faces[p]));
    }
  }
}

void add_singularities(Canvas& canvas, const Projection& view, const Subject& subject, double unit) {
  const double radius = (is_crowded(subject.singularities) ? 4 : 7) * unit;
  for (const MarkerGroup& group : subject.singularities) {
    for (const int v : group.vertices)
      canvas.add_ball(view.points()[v], radius, group.colour, view.facing_of_vertex(v));
  }
}

void add_legend(Canvas& canvas, const PictureOptions& options, const Subject& subject) {
  Legend legend(canvas, options);
  legend.add_markers("index", subject.singularities);
  if (!subject.seams.empty()) legend.add_line("seam", palette::seam);
  if (!subject.creases.empty()) legend.add_line("crease", palette::crease);
  if (subject.has_flipped_faces) legend.add_patch("flipped", palette::alarm);
  if (!subject.scale) return;
  std::vector<std::string_view> title = split(subject.layer->name, '_');
  if (subject.layer->width == 3) title = {subject.layer->name, "length"};
  legend.add_colour_bar(title, *subject.scale);
}

std::string render_triangles(const Drawing& scene, const PictureOptions& options, const Subject& subject) {
  const Projection view(scene.mesh, Camera(scene.mesh, options, subject.needs_legend()));
  Canvas canvas(options.width, picture_height(options),
                subject.is_checker ? checkered_surface(view, scene)
                : subject.scale    ? coloured_surface(view, *subject.layer, *subject.scale)
                                   : plain_surface(view));
  add_streamlines(canvas, view, subject.streamlines, mark_scale(options));
  add_lines(canvas, view, subject, mark_scale(options));
  if (subject.layer != nullptr && subject.layer->width > 1)
    add_glyphs(canvas, options, view, *subject.layer, subject.scale ? subject.scale->high : 1);
  add_singularities(canvas, view, subject, mark_scale(options));
  add_legend(canvas, options, subject);
  return canvas.png();
}

}  // namespace

std::string shown_in(const Drawing& scene, const std::string& show) {
  std::vector<std::string> names;
  if (scene.quads) names.insert(names.end(), {"quads", "patches"});
  if (scene.textured) names.insert(scene.textured->has_colours() ? names.begin() : names.end(), {"texture", "atlas"});
  if (scene.streamlines) names.emplace_back("streamlines");
  if (!scene.uv.empty()) names.emplace_back("checker");
  for (const Layer& layer : scene.layers) names.push_back(layer.name);
  names.emplace_back("surface");
  if (show == "auto") return names[0];
  if (std::find(names.begin(), names.end(), show) == names.end())
    throw InputError(fmt::format("there is no \"{}\" to show; there is {}", show, fmt::join(names, ", ")));
  return show;
}

std::string render_png(const Drawing& scene, const PictureOptions& options) {
  if (options.width < 16 || options.width > 6000) throw InputError("a picture's width must be from 16 to 6000 pixels");
  const std::string show = shown_in(scene, options.show);
  if (show == "quads" || show == "patches") return render_quads(scene.quads.value(), scene.mesh, options);
  if (show == "texture" || show == "atlas") {
    const TexturedModel& model = scene.textured.value();
    return render_textured(model, model.picture(options.width > 1000 ? 2048 : 1024), scene.mesh, options);
  }
  return render_triangles(scene, options, Subject(scene, show));
}

}  // namespace subfield
