#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/formats/content.h"
#include "subfield/formats/decimation_record.h"
#include "subfield/formats/export/export.h"
#include "subfield/formats/field/codecs.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/io/within.h"
#include "subfield/formats/mesh/repair_report.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/report/viewer/viewer.h"
#include "subfield/stages/support/export_options.h"

namespace subfield {
namespace {

bool is_field_format(const std::string& extension) {
  return extension == ".rawfield" || extension == ".rosy" || extension == ".matching" || extension == ".sings";
}

int write_out(const Record& record, const Path& input, const Path& output, ExportOptions options) {
  options.tell = [](const std::string& line) { tell("warning: " + line); };
  const Exported exported = within(input.string(), [&] { return export_with_viewer(record, output, options); });
  if (!exported.loss.empty()) tell(exported.loss);
  return exit_status::done;
}

int convert_record(const Path& input, const Path& output, const ExportOptions& options) {
  Words skipped;
  const Record record = read_record(input, {.skipped = &skipped});
  if (!skipped.empty()) tell(fmt::format("another program's datasets are left out: {}", short_list(skipped)));
  const std::string to = extension_of(output);
  if (record.has("/polygons") && !options.polygons && !is_unwrapped(record) &&
      (to == ".obj" || to == ".off" || to == ".ply"))
    tell(fmt::format("the polygons are written as triangles{}", polygons_hint));
  return write_out(record, input, output, options);
}

/// The conversions that need no mesh.
int convert_bare_field(const Path& input, const Path& output) {
  const std::string from = format_of(input);
  const std::string to = extension_of(output);
  std::string bytes = read_input(input);
  if (from == ".rawfield" && (to == ".rawfield" || to == ".rosy")) {
    const RawField field = parse_rawfield(input.string(), std::move(bytes));
    Record record;
    put_vectors(record, "/field/vectors", field.vectors,
                {static_cast<std::size_t>(field.face_count()), static_cast<std::size_t>(field.n), 3}, "");
    return write_out(record, input, output, {});
  }
  if (from != ".sings" || to != ".sings")
    throw UsageError(
        fmt::format("{} holds no mesh, which {} needs; give it with --mesh", input.string(), output.string()));
  const Rows<Singularity> list = parse_sings(input.string(), std::move(bytes));
  OutputFile file(output);
  write_sings(file, list.n, list.rows);
  file.commit();
  return exit_status::done;
}

void add_field_of(Chain& chain, const Path& input, const Arguments& arguments) {
  if (format_of(input) == ".sings") {
    Stage& rosy = chain.add("field", "nrosy");
    rosy.set("n", std::int64_t{parse_sings(input.string(), read_input(input)).n});
    rosy.set("singularities", input.string());
    return tell("a .sings file holds no vectors; the field is the smoothest one with these singularities");
  }
  Stage& field = chain.add("field", "import_field");
  const bool is_matching = format_of(input) == ".matching";
  Path vectors = is_matching ? input.parent_path() / (stem_of(input) + ".rawfield") : input;
  if (is_matching && !exists(vectors) && exists(Path(vectors) += ".gz")) vectors += ".gz";
  if (is_matching && !exists(vectors)) {
    throw InputError(
        fmt::format("{}: a matching needs its field: put {} beside it, or convert the field with --matching",
                    input.string(), vectors.filename().string()));
  }
  field.set("path", vectors.string());
  if (is_matching || arguments.has("matching"))
    field.set("matching", is_matching ? input.string() : arguments.text("matching"));
}

void add_export(Chain& chain, const Path& output, const Arguments& arguments) {
  Stage& out = chain.add("out", "export");
  out.set("path", output.string());
  for (const char* name : {"show", "operator"}) {
    if (arguments.has(name)) out.set(name, arguments.text(name));
  }
  for (const char* angle : {"azimuth", "elevation"}) {
    if (arguments.has(angle)) out.set(angle, arguments.real(angle, "an angle in degrees"));
  }
  if (arguments.has("width")) out.set("width", arguments.integer("width"));
  if (arguments.has("matching-layout")) out.set("matching_layout", arguments.text("matching-layout"));
  out.set("polygons", arguments.has("polygons"));
}

int run_convert(const Arguments& arguments) {
  limit_threads(arguments.cores("threads"));
  const Path input = arguments.text("IN");
  const Path output = arguments.text("OUT");
  const bool is_field = is_field_format(format_of(input));
  if (!is_field && (arguments.has("mesh") || arguments.has("matching")))
    throw UsageError("--mesh and --matching are for a field's file, and IN is not one");
  refuse_overwriting(input, output);
  if (arguments.has("mesh")) refuse_overwriting(arguments.text("mesh"), output);

  Chain chain = import_chain(arguments.has("mesh") ? Path(arguments.text("mesh")) : input, arguments);
  if (arguments.has("mesh")) add_field_of(chain, input, arguments);
  add_export(chain, output, arguments);
  if (is_field && !arguments.has("mesh")) return convert_bare_field(input, output);
  if (format_of(input) == ".h5") {
    if (!arguments.has("weld")) return convert_record(input, output, export_options(chain.last().parameters, input));
    tell("with --weld the mesh is imported anew, without any field or map that the file has");
  }
  ConsoleRunner runner(ConsoleRunner::Telling::messages);
  if (arguments.has("polygons")) runner.withhold_notes(polygons_hint);
  return runner.run(chain).error.empty() ? exit_status::done : exit_status::failed;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "Convert a mesh, a field or a stage's file, by the extensions",
          {"IN", "OUT"},
          {{"mesh", "MESH", "The mesh of a bare field"},
           {"matching", "RULE", "The field's matching: principal (the default), curl, or a .matching file"},
           {"matching-layout", "LAYOUT",
            "For .matching: plain (the default), or directional, which Directional 1.6 to 3.0 reads"},
           {"polygons", "", "For .obj, .off and .ply: write the file's own polygons, not triangles"},
           weld_option(),
           {"operator", "NAME", "For .mtx: the matrix below /operators; without it, a file for each"},
           {"show", "NAME", "For .png and .html: checker, quads, surface, or an array such as field or distortion"},
           {"width", "PIXELS", "For .png: its width, 1200 by default"},
           {"azimuth", "DEGREES", "For .png and .html: moves the camera to the right of the automatic view"},
           {"elevation", "DEGREES", "For .png and .html: moves the camera above the automatic view"}},
          run_convert};
}

}  // namespace subfield
