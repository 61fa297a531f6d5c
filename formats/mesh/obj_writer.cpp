#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/colors.h"
#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/attributes/plain_materials.h"
#include "subfield/formats/attributes/texture_uvs.h"
#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/writing.h"

namespace subfield {
namespace {

/// The rows of `vt` or of `vn`, each of which several corners may share.
class SharedRows {
 public:
  SharedRows(PolygonMesh& mesh, const std::string& name, std::size_t least_width,
             std::optional<CornerNumbers> known = {})
      : mesh_(mesh), values_(mesh.take_for_corners(name, least_width, 3)) {
    if (!values_) return;
    numbers_ = known ? std::move(*known) : mesh.number_corners({*values_});
    is_complete_ =
        std::none_of(numbers_.corner.begin(), numbers_.corner.end(), [&](int corner) { return lacks_value(corner); });
  }

  void write(OutputFile& file, std::string_view keyword) const {
    write_rows(file, std::ssize(numbers_.corner), [&](int i, RowBuffer& row) {
      row << keyword;
      append_entries(row, values_->table, mesh_.row_at(*values_, numbers_.corner[i]));
      row << '\n';
    });
  }

  /// A face has values at all its corners, or at none.
  bool covers(int f) const {
    for (int corner = mesh_.first(f); values_ && !is_complete_ && corner < mesh_.first(f + 1); ++corner) {
      if (lacks_value(corner)) return false;
    }
    return values_.has_value();
  }

  int index(int corner) const { return numbers_.of_corner[corner] + 1; }

 private:
  bool lacks_value(int corner) const { return is_missing(values_->table, mesh_.row_at(*values_, corner)); }

  const PolygonMesh& mesh_;
  std::optional<CornerTable> values_;
  CornerNumbers numbers_;
  bool is_complete_ = true;
};

void write_library(MeshOutput& output) {
  fit_textures_to_one_uv_set(output.mesh, TextureTransform::scale_and_offset, output.lost);
  std::vector<Material> materials = parse_mtl(std::exchange(output.mesh.attributes.library, {}));
  if (materials.empty()) return;
  say_in_plain_mtl(materials, output.mesh.attributes, output.lost);
  const std::string name = output.companions.add_library(std::move(materials), output.mesh.attributes);
  output.file.write(fmt::format("mtllib {}\n", name));
}

void write_obj_vertices(MeshOutput& output) {
  PolygonMesh& mesh = output.mesh;
  convert_colors(mesh.attributes, ColorSpace::srgb);
  mesh.move_to_vertices("color");
  const std::optional<Dataset> colors = mesh.attributes.take(Domain::vertex, "color", 3, 4);
  const double full = colors ? full_intensity(*colors) : 1;
  // At a seventh number, assimp drops the vertex.
  if (colors && !is_opaque(*colors)) output.lost.add("the alpha of the colours");
  write_rows(output.file, mesh.vertex_count(), [&](int v, RowBuffer& row) {
    row << "v " << mesh.vertices[v];
    // Readers count colours as they come, so a vertex that has none is white.
    if (colors && is_missing(*colors, v)) row << " 1 1 1";
    if (colors && !is_missing(*colors, v)) append_entries(row, *colors, v, 3, full);
    row << '\n';
  });
}

/// The statement that gives the faces after it a label.
struct LabelStatement {
  const char* keyword;
  FaceLabels labels;
  /// What stands for no label.
  const char* none;
};

void write_obj_faces(MeshOutput& output, const SharedRows& uvs, const SharedRows& normals) {
  PolygonMesh& mesh = output.mesh;
  const std::array<LabelStatement, 4> statements{{{"o", take_labels(mesh.attributes, "object"), ""},
                                                  {"g", take_labels(mesh.attributes, "group"), "default"},
                                                  {"usemtl", take_labels(mesh.attributes, "material"), ""},
                                                  {"s", take_labels(mesh.attributes, "smoothing_group"), "off"}}};
  write_rows(output.file, mesh.face_count(), [&](int f, RowBuffer& row) {
    for (const auto& [keyword, labels, none] : statements) {
      if (labels.changes_at(f))
        row << keyword << ' ' << (labels.number(f) < 0 ? none : labels.name(labels.number(f))) << '\n';
    }
    const bool has_uvs = uvs.covers(f);
    const bool has_normals = normals.covers(f);
    row << 'f';
    for (int corner = mesh.first(f); corner < mesh.first(f + 1); ++corner) {
      row << ' ' << mesh.corners[corner] + 1;
      if (has_uvs || has_normals) row << '/';
      if (has_uvs) row << uvs.index(corner);
      if (has_normals) row << '/' << normals.index(corner);
    }
    row << '\n';
  });
}

/// Creases as line elements, and corners as points.
void write_features(OutputFile& file, const Features& features) {
  write_rows(file, static_cast<int>(features.creases.size()), [&](int i, RowBuffer& row) {
    row << "l " << features.creases[i][0] + 1 << ' ' << features.creases[i][1] + 1 << '\n';
  });
  write_rows(file, static_cast<int>(features.corners.size()),
             [&](int i, RowBuffer& row) { row << "p " << features.corners[i] + 1 << '\n'; });
}

}  // namespace

void write_obj(MeshOutput& output) {
  write_library(output);
  write_obj_vertices(output);
  const SharedRows uvs(output.mesh, "uv", 2, std::move(output.mesh.uv_numbers));
  const SharedRows normals(output.mesh, "normal", 3);
  uvs.write(output.file, "vt");
  normals.write(output.file, "vn");
  write_obj_faces(output, uvs, normals);
  if (output.with_crease_lines) write_features(output.file, output.mesh.features);
}

}  // namespace subfield
