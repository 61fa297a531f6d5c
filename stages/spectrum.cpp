#include <fmt/format.h>

#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_spectrum(StageContext& context) {
  const StoredOperators operators(context.inputs[0]);
  const TriangleMesh& mesh = operators.mesh;
  const Masses masses = operators.masses();
  const int count = context.parameters.integer("count");
  Record record = record_of(context, operators);
  const auto store = [&](const std::string& kind, const Spectrum& spectrum, const char* vectors) {
    put_spectrum(record, kind, mesh, spectrum, vectors);
    if (spectrum.values.size() < count)
      context.notes.push_back(fmt::format("the mesh has only {} {} eigenpairs", spectrum.values.size(), kind));
  };
  store("exact", exact_spectrum(mesh, masses, count), "Eigenfunctions, V x count, orthonormal in M_V");
  store("coexact", coexact_spectrum(mesh, masses, count), "Curls of the eigenfields, E x count, orthonormal in M_E");
  for (const char* name : {"restricted", "coarse/curl", "coarse/P"}) operators.copy_to(record, name);
  return record;
}

}  // namespace

StageType spectrum_stage() {
  return {.name = "spectrum",
          .summary = "Finds the lowest exact and coexact eigenpairs of the Hodge Laplacian",
          .version = 2,
          .inputs = {"operators"},
          .provides = {"mesh"},
          .parameters = {Parameter::integer("count", 20, 1, 100'000, "Eigenpairs of each kind")},
          .headline = {"exact_lowest", "coexact_lowest"},
          .run = run_spectrum,
          .cost = {25000}};
}

}  // namespace subfield
