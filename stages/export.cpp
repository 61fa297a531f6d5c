#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/export/options.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/job_status.h"
#include "subfield/report/export_record.h"
#include "subfield/report/export_report.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/export_options.h"

namespace subfield {
namespace {

void check_extension(const Value& path) {
  const Words& known = export_extensions();
  if (std::find(known.begin(), known.end(), extension_of(std::get<std::string>(path))) != known.end()) return;
  throw InputError(fmt::format("the extension of {} must be one of {}", as_written(path), fmt::join(known, " ")));
}

Record run_export(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const Path& path = parameters.files.at("path");
  if (context.stored) create_folder(path.parent_path());
  ExportOptions options = export_options(parameters, context.job_input);
  options.is_spared = context.is_spared;
  options.tell = [&](const std::string& line) { context.warnings.push_back(line); };
  const ExportReport exported = export_and_report(context.inputs[0], path, options);
  exported.tell(LossKind::data, context.notes, context.warnings);
  context.files = exported.files;
  Record record;
  record.copy(context.inputs[0], path_of(Part::mesh));
  copy_attributes(context.inputs[0], record);
  record.set_count("files", std::ssize(exported.files), "Files written");
  for (const std::string& figure : element_figures) record.copy_metric(context.inputs[0], figure);
  put_spoilt_faces(record, exported.spoilt_faces);
  put_certificate(record, get_certificate(context.inputs[0]) &= get_certificate(record));
  return record;
}

}  // namespace

StageType export_stage() {
  return {
      .name = "export",
      .summary = "Writes a stage's result for other tools, in the format of the path's extension",
      .version = 11,
      .inputs = {"mesh"},
      .provides = {"mesh"},
      .parameters =
          {{.name = "path",
            .type = Parameter::Type::output,
            .help = "Relative to the job's folder; `{job}` is the job's name",
            .required = true,
            .check = check_extension},
           {.name = "operator",
            .help = "For .mtx: the matrix below /operators, such as `coarse/L_V`; if empty, a file for each",
            .fallback = std::string()},
           {.name = "polygons",
            .type = Parameter::Type::boolean,
            .help = "The mesh's polygons, or else triangles; by default polygons, but for a field on the file's own"},
           Parameter::boolean("crease_lines", false,
                              "For .obj and .ply: creases as lines beside the faces, which some readers refuse"),
           Parameter::boolean("patch_groups", false, "For quads in .obj: each of their patches as a group"),
           Parameter::choice("matching_layout", {"directional", "plain"},
                             "For .matching: the layout that Directional 1.6 to 3.0 reads, or only the edges"),
           {.name = "show",
            .help = "For .png and .html: `checker`, `quads`, `patches`, `texture`, `atlas`, `streamlines`, `surface`, "
                    "or an array such as "
                    "`field` or `distortion`",
            .fallback = PictureOptions().show},
           Parameter::integer("width", PictureOptions().width, 16, 6000, "For .png: pixels"),
           Parameter::real("azimuth", 0, -360, 360, "For .png and .html: degrees to the right of the automatic view"),
           Parameter::real("elevation", 0, -360, 360, "For .png and .html: degrees above the automatic view")},
      .headline = with_element_figures({"files"}),
      .writes_files = true,
      .run = run_export,
      .cost = {300}};
}

}  // namespace subfield
