#include "subfield/formats/check/required_parts.h"

#include <set>

#include "subfield/formats/results/provenance.h"

namespace subfield {

std::optional<std::vector<std::string>> parts_of_stage_type(const std::string& type) {
  static const std::map<std::string, std::vector<std::string>> besides_mesh{
      {"advection", {"/field", "/advection/values", "/advection/times"}},
      {"atlas", {"/atlas/uv", "/atlas/chart"}},
      {"clean", {}},
      {"cage", {"/operators/S_V"}},
      {"convergence", {"/field", "/convergence/edge_length", "/convergence/projection", "/convergence/operator"}},
      {"convert", {}},
      {"creases", {}},
      {"curl_reduction", {"/field"}},
      {"decimation", {"/decimation/collapses", "/decimation/original"}},
      {"design", {"/field"}},
      {"emd", {"/field", "/emd/source", "/emd/target"}},
      {"export", {}},
      {"field_choice", {"/field"}},
      {"formula", {"/field"}},
      {"hodge", {"/field", "/hodge/exact", "/hodge/coexact", "/hodge/harmonic", "/operators/P", "/operators/M_gamma"}},
      {"import", {}},
      {"import_field", {"/field"}},
      {"nrosy", {"/field"}},
      {"operators", {"/operators/coarse", "/operators/subdivision", "/operators/restricted"}},
      {"param", {"/field", "/parameterization"}},
      {"parameterization", {"/field", "/parameterization"}},
      {"prolongation", {"/field"}},
      {"quadrangulation", {"/field", "/parameterization", "/grid", "/quads"}},
      {"quads", {"/field", "/parameterization", "/grid", "/quads"}},
      {"quantization", {"/field", "/grid"}},
      {"report", {}},
      {"script", {}},
      {"spectrum", {"/spectrum/exact", "/spectrum/coexact"}},
      {"streamlines", {"/field", "/streamlines"}},
      {"subdivision", {}},
      {"unwrap", {"/field", "/parameterization"}}};
  const auto found = besides_mesh.find(type);
  if (found == besides_mesh.end()) return std::nullopt;
  std::vector<std::string> parts = found->second;
  parts.emplace_back("/mesh");
  return parts;
}

std::vector<std::string> missing_parts(const Record& record) {
  const std::string type = record.text("stage_type");
  const std::vector<std::string> of_type = parts_of_stage_type(type).value_or(std::vector<std::string>{"/mesh"});
  std::set<std::string> parts(of_type.begin(), of_type.end());
  // Some stages pass on a field or a grid only if they were given one.
  if (record.metric("curl_max")) parts.insert("/field");
  if (record.metric("integer_error") && parts.contains("/parameterization")) parts.insert("/grid");
  const std::vector<Provenance::Step> steps = get_provenance(record).steps;
  const bool wants_operators = steps.empty() || !steps.back().parameters.is_object() ||
                               steps.back().parameters.value("store_operators", Json()) != false;
  std::erase_if(parts, [&](const std::string& path) {
    return record.has(path) || (!wants_operators && path.starts_with("/operators"));
  });
  return {parts.begin(), parts.end()};
}

}  // namespace subfield
