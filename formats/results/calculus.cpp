#include "subfield/formats/results/calculus.h"

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/geometry/calculus/operators.h"

namespace subfield {
namespace {

/// In the order of `History`.
constexpr auto histories = std::to_array<std::pair<const char*, const char*>>(
    {{"/history/energy", "Mean distortion energy after each Newton step"},
     {"/history/curl_jump", "Largest jump along a unit edge after each step, over the mean length"},
     {"/history/primal_residual", "Relative primal residual of ADMM after each iteration"},
     {"/history/dual_residual", "Relative dual residual of ADMM after each iteration"},
     {"/history/curl_per_level", "Largest curl integrated over an edge, at each level from the cage on"}});

}  // namespace

void put_hodge(Record& record, const HodgeResult& hodge) {
  const auto put = [&](const std::string& name, const FaceVectors& vectors, const std::string& description) {
    put_numbers(record, "/hodge/" + name, vectors.numbers, vectors.shape, description);
  };
  for (std::size_t i = 0; i < hodge.parts.size(); ++i) {
    const std::string name = hodge_part_names.at(i);
    put(name, hodge.parts[i].coarse, fmt::format("The {} part, per coarse face", name));
    put("fine/" + name, hodge.parts[i].fine, fmt::format("The {} part, subdivided", name));
    put_vector(record, fmt::format("/hodge/fine/{}_divergence", name), hodge.parts[i].fine_divergence,
               "The fine mesh's div of it, per fine vertex (of the cover)");
  }
  put_vector(record, "/hodge/exact_potential", hodge.exact_potential,
             "Per vertex (of the cover): exact = d0_gamma times it");
  put_vector(record, "/hodge/coexact_potential", hodge.coexact_potential,
             "Per edge (of the cover): M_gamma coexact = curl^T times it");
  put("harmonic_basis", hodge.harmonic_basis, "Harmonic fields, orthonormal in M_gamma");
}

std::vector<double> get_hodge_part(const Record& record, const std::string& name) {
  return record.series("/hodge/" + name);
}

void put_spectrum(Record& record, const std::string& kind, const TriangleMesh& mesh, const Spectrum& spectrum,
                  const char* vectors) {
  const std::string group = "/spectrum/" + kind;
  const auto found = static_cast<std::size_t>(spectrum.values.size());
  put_vector(record, group + "/values", spectrum.values, "Eigenvalues, ascending, without the null space");
  put_table(record, group + "/vectors", spectrum.vectors, vectors);
  const Eigen::MatrixXd fields = inverse_projection_operator(mesh) * spectrum.forms;
  put_numbers(record, group + "/fields", Buffer<double>(fields.data(), fields.data() + fields.size()),
              {found, mesh.faces().size(), 3}, "The eigenfields, count x F x 3, orthonormal in M_gamma");
  if (found > 0) record.set_metric(kind + "_lowest", spectrum.values[0], "The lowest nonzero eigenvalue");
}

std::vector<double> get_eigenvalues(const Record& record, const std::string& kind) {
  return record.series("/spectrum/" + kind + "/values");
}

void put_convergence(Record& record, const ConvergenceStudy& study) {
  record.set_series("/convergence/edge_length", study.edge_length, "Mean edge length of each level below the finest");
  record.set_series("/convergence/projection/best/l2", study.best.l2,
                    "The least relative error that a field subdivided from each level can have");
  put_vector(
      record, "/convergence/solution", study.solution,
      "The packed form that solves the problem on the cage (its cover), with masses restricted from the finest level");
  for (const auto& [norm, errors] :
       {std::pair{"l2", &ErrorSeries::l2}, {"max", &ErrorSeries::max}, {"curl", &ErrorSeries::curl}}) {
    for (const auto& [method, series] : {std::pair{"shm", &study.shm}, {"fem", &study.fem}}) {
      record.set_series(fmt::format("/convergence/projection/{}/{}", method, norm), series->*errors,
                        "Relative error of each level's solution against the finest level's");
      record.set_metric(fmt::format("{}_{}_rate", method, norm), convergence_rate(study.edge_length, series->*errors),
                        "Fitted exponent of the projection error in the edge length");
    }
    record.set_series(fmt::format("/convergence/operator/{}", norm), study.truncated.*errors,
                      "Relative error of the cage's solution with masses restricted from each level");
  }
}

std::vector<double> get_convergence_errors(const Record& record, const std::string& series) {
  return record.series("/convergence/" + series);
}

void put_densities(Record& record, const Eigen::VectorXd& source, const Eigen::VectorXd& target) {
  put_vector(record, "/emd/source", source, "Source density per fine vertex, scaled to mass 1");
  put_vector(record, "/emd/target", target, "Target density per fine vertex, scaled to mass 1");
}

void put_advected(Record& record, const std::shared_ptr<const TimeSeries>& values, double time) {
  put_numbers(record, "/advection/values", {values, {values->data(), static_cast<std::size_t>(values->size())}},
              {static_cast<std::size_t>(values->rows()), static_cast<std::size_t>(values->cols())},
              "The function at each time, (steps + 1) x fine V");
  put_vector(record, "/advection/times", Eigen::VectorXd::LinSpaced(values->rows(), 0, time), "The time of each row");
}

AdvectedFunction get_advected(const Record& record, std::size_t vertices) {
  const Dataset values = record.require("/advection/values", Dataset::Type::float64, {Record::any, vertices});
  const auto times = record.require("/advection/times", Dataset::Type::float64, {values.shape[0]}).as<double>();
  return {values, {times.begin(), times.end()}};
}

std::vector<Quantity> get_quantities(const Record& record, std::size_t faces) {
  constexpr std::size_t most_eigenfields = 12;
  std::vector<Quantity> found;
  const auto add = [&](const std::string& group, const std::string& name, bool on_faces) {
    if (const auto at = record.datasets.find(group + name); at != record.datasets.end())
      found.push_back({name, on_faces, record.require(at->first, Dataset::Type::float64, at->second.shape)});
  };
  for (const char* part : hodge_part_names) add("/hodge/", part, true);
  add("/hodge/", "exact_potential", false);
  for (const char* kind : {"exact", "coexact"}) {
    const std::string path = fmt::format("/spectrum/{}/fields", kind);
    if (!record.has(path)) continue;
    const Dataset fields = record.require(path, Dataset::Type::float64, {Record::any, faces, 3});
    for (std::size_t i = 0; i < std::min(most_eigenfields, fields.shape[0]); ++i)
      found.push_back({fmt::format("{}_{}", kind, i), true, fields.slice(i)});
  }
  for (const char* density : {"source", "target"}) add("/emd/", density, false);
  return found;
}

void put_history(Record& record, History history, std::vector<double> values) {
  const auto [path, description] = histories.at(static_cast<std::size_t>(history));
  record.set_series(path, std::move(values), description);
}

std::vector<double> get_history(const Record& record, History history) {
  return record.series(histories.at(static_cast<std::size_t>(history)).first);
}

}  // namespace subfield
