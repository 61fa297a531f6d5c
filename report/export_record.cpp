#include "subfield/report/export_record.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/content.h"
#include "subfield/formats/io/files.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/report/export_report.h"
#include "subfield/report/picture/render.h"
#include "subfield/report/viewer/viewer.h"

namespace subfield {

const std::vector<std::string>& export_extensions() {
  static const std::vector<std::string> extensions = [] {
    std::vector<std::string> list = data_extensions();
    list.insert(list.end(), {".png", viewer_extension});
    return list;
  }();
  return extensions;
}

ExportReport export_and_report(const Record& record, const Path& path, const ExportOptions& options) {
  const std::string extension = extension_of(path);
  if (std::ranges::count(export_extensions(), extension) == 0) {
    throw InputError(fmt::format("{}: the extension is not that of a format that is written; use one of {}",
                                 path.string(), fmt::join(export_extensions(), " ")));
  }
  if (extension != ".png" && extension != viewer_extension) return export_data(record, path, options);
  prepare_export(record, Part::mesh, path, options);
  const std::string title = (options.input.empty() ? path : options.input).filename().string();
  OutputFile file(path);
  file.write(extension == ".png" ? render_png(Drawing(record), options.picture)
                                 : viewer_page(title, record, options.picture));
  file.commit();
  return {{{path}, ""}};
}

Exported export_record(const Record& record, const Path& path, const ExportOptions& options) {
  const ExportReport report = export_and_report(record, path, options);
  return {report.files, report.loss};
}

Exported write_mesh(const std::filesystem::path& path, const TriangleMesh& mesh, const CornerUVs& uv) {
  Record record;
  put_mesh(record, mesh);
  if (!uv.empty()) put_uvs(record, uv);
  return export_record(record, path);
}

Exported write_mesh(const std::filesystem::path& path, const QuadMesh& quads) {
  require_well_formed(quads);
  Record record;
  put_mesh(record, quad_surface(quads));  // Every record has triangles.
  put_quads(record, quads);
  return export_record(record, path);
}

}  // namespace subfield
