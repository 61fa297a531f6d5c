#include <fmt/format.h>

#include "chain_command.h"
#include "subfield/formats/content.h"
#include "subfield/formats/export/options.h"
#include "subfield/formats/field/codecs.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/within.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/report/export_report.h"
#include "subfield/stages/support/export_options.h"

namespace subfield {
namespace {

bool is_field_format(const std::string& extension) {
  return extension == ".rawfield" || extension == ".rosy" || extension == ".matching" || extension == ".sings";
}

/// All of a record that the user gives is theirs, so whatever is lost of it is a warning.
int write_out(const Record& record, const Arguments& arguments, ExportOptions options) {
  Words notes;
  Words warnings;
  options.tell = [&](const std::string& line) { warnings.push_back(line); };
  const ExportReport exported =
      within(arguments.text("IN"), [&] { return export_and_report(record, arguments.text("OUT"), options); });
  exported.tell(LossKind::by_products, notes, warnings);
  if (!arguments.has("quiet")) std::ranges::for_each(notes, tell);
  for (const std::string& warning : warnings) tell("warning: " + warning);
  Certificate certificate = get_certificate(record);
  if (!certificate.holds()) tell(fmt::format("warning: {}", certificate.fault()));
  if (exported.spoilt_faces > 0) certificate.survives_rounding = false;
  return status_of(certificate);
}

int convert_record(const Arguments& arguments, const ExportOptions& options) {
  Words skipped;
  const Record record = read_record(arguments.text("IN"), {.skipped = &skipped});
  if (!skipped.empty()) tell(fmt::format("warning: another program's datasets are left out: {}", short_list(skipped)));
  return write_out(record, arguments, options);
}

/// The conversions that need no mesh.
int convert_bare_field(const Arguments& arguments) {
  const Path input = arguments.text("IN");
  const Path output = arguments.text("OUT");
  const std::string from = format_of(input);
  const std::string to = extension_of(output);
  std::string bytes = read_input(input);
  if (from == ".rawfield" && (to == ".rawfield" || to == ".rosy")) {
    const RawField field = parse_rawfield(input.string(), std::move(bytes));
    Record record;
    put_vectors(record, path_of(Part::vectors), field.vectors,
                {static_cast<std::size_t>(field.face_count()), static_cast<std::size_t>(field.n), 3}, "");
    return write_out(record, arguments, {});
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
    if (!arguments.has("quiet"))
      tell("a .sings file holds no vectors; the field is the smoothest one with these singularities");
    return;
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
  if (arguments.has("polygons") && arguments.has("triangles"))
    throw UsageError("give --polygons or --triangles, not both");
  if (arguments.has("polygons") || arguments.has("triangles")) out.set("polygons", arguments.has("polygons"));
  out.set("crease_lines", arguments.has("crease-lines"));
  out.set("patch_groups", arguments.has("patch-groups"));
}

int run_convert(const Arguments& arguments) {
  const Path input = arguments.text("IN");
  const Path output = arguments.text("OUT");
  const bool is_field = is_field_format(format_of(input));
  if (!is_field && (arguments.has("mesh") || arguments.has("matching")))
    throw UsageError("--mesh and --matching are for a field's file, and IN is not one");
  if (is_field && arguments.has("clean"))
    throw UsageError("--clean changes the faces, so it cannot go with a field's file");
  refuse_overwriting(input, output);
  if (arguments.has("mesh")) refuse_overwriting(arguments.text("mesh"), output);

  Chain chain = import_chain(arguments.has("mesh") ? Path(arguments.text("mesh")) : input, arguments);
  if (arguments.has("clean")) chain.add("clean", "clean");
  if (arguments.has("mesh")) add_field_of(chain, input, arguments);
  add_export(chain, output, arguments);
  if (is_field && !arguments.has("mesh")) return convert_bare_field(arguments);
  if (format_of(input) == ".h5") {
    if (!arguments.has("weld") && !arguments.has("clean"))
      return convert_record(arguments, export_options(chain.last().parameters, input));
    tell("warning: with --weld or --clean the mesh is imported anew, without any field or map that the file has");
  }
  return run_chain(std::move(chain), arguments.has("quiet") ? Telling::warnings : Telling::messages);
}

}  // namespace

Command convert_command() {
  return {
      "convert",
      "Convert a mesh, a field or a stage's file, by the extensions",
      {"IN", "OUT"},
      {{"mesh", "MESH", "The mesh of a bare field"},
       {"matching", "RULE", "The field's matching: principal (the default), curl, or a .matching file"},
       {"matching-layout", "LAYOUT",
        "For .matching: directional (the default), which Directional 1.6 to 3.0 reads, or plain"},
       {"triangles", "", "Split polygons into triangles"},
       {"polygons", "", "Keep the file's polygons even for a mesh with a field, whose files count triangles"},
       {"crease-lines", "", "For .obj and .ply: write creases as lines beside the faces, which some readers refuse"},
       patch_groups_option(),
       {"clean", "", "Close gaps and pinholes, and drop specks and shells that cannot be seen from outside"},
       weld_option(),
       assets_option(),
       {"operator", "NAME", "For .mtx: the matrix below /operators; without it, a file for each"},
       {"show", "NAME",
        "For .png and .html: checker, quads, patches, texture, atlas, streamlines, surface, or an array such as field "
        "or distortion"},
       {"width", "PIXELS", "For .png: its width, 1200 by default"},
       {"azimuth", "DEGREES", "For .png and .html: moves the camera to the right of the automatic view"},
       {"elevation", "DEGREES", "For .png and .html: moves the camera above the automatic view"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_convert};
}

}  // namespace subfield
