#include "subfield/geometry/calculus/spectrum.h"

#include <fmt/format.h>

#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_spectrum(StageContext& context) {
  const Record& operators = context.inputs[0];
  const TriangleMesh mesh = get_mesh(operators);
  const Masses masses = stored_masses(operators);
  const int count = context.parameters.integer("count");
  Record record = on_mesh_of(operators);
  const auto store = [&](const std::string& kind, const Spectrum& spectrum, const char* vectors) {
    const std::string group = "/spectrum/" + kind;
    const auto found = static_cast<std::size_t>(spectrum.values.size());
    put_vector(record, group + "/values", spectrum.values, "Eigenvalues, ascending, without the null space");
    put_table(record, group + "/vectors", spectrum.vectors, vectors);
    const Eigen::MatrixXd fields = inverse_projection_operator(mesh) * spectrum.forms;
    put_numbers(record, group + "/fields", Buffer<double>(fields.data(), fields.data() + fields.size()),
                {found, mesh.faces().size(), 3}, "The eigenfields, count x F x 3, orthonormal in M_gamma");
    if (found > 0) record.set_metric(kind + "_lowest", spectrum.values[0], "The lowest nonzero eigenvalue");
    if (spectrum.values.size() < count)
      context.notes.push_back(fmt::format("the mesh has only {} {} eigenpairs", found, kind));
  };
  store("exact", exact_spectrum(mesh, masses, count), "Eigenfunctions, V x count, orthonormal in M_V");
  store("coexact", coexact_spectrum(mesh, masses, count), "Curls of the eigenfields, E x count, orthonormal in M_E");
  record.copy(operators, "/operators/restricted");
  record.copy(operators, "/operators/coarse/curl");
  return record;
}

Load spectrum_load(const Parameters& parameters, Load input) {
  // Of both kinds: its vector, its form and its field, and a copy of each.
  constexpr double bytes_per_face_and_pair = 150;
  Load load = load_per_face<15000>(parameters, input);
  const double edges = 1.5 * load.elements;
  const double count = std::min<double>(parameters.integer("count"), edges);
  const double pairs = eigenpair_bytes(edges, count) + bytes_per_face_and_pair * load.elements * count;
  if (pairs > load.bytes) load.advice = "use a lower count or a coarser cage";
  load.bytes += pairs;
  return load;
}

}  // namespace

StageType spectrum_stage() {
  return {.name = "spectrum",
          .summary = "Finds the lowest exact and coexact eigenpairs of the Hodge Laplacian",
          .inputs = {"operators"},
          .provides = {"mesh"},
          .parameters = {Parameter::integer("count", 20, 1, 100'000, "Eigenpairs of each kind")},
          .headline = {"exact_lowest", "coexact_lowest"},
          .run = run_spectrum,
          .load = spectrum_load};
}

}  // namespace subfield
