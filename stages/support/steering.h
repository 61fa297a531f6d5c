#pragma once

#include "subfield/geometry/fields/rosy.h"
#include "subfield/geometry/repair/polygon_soup.h"
#include "subfield/pipeline/stage.h"

/// What the user's files, or arrays in their place, tell a stage to do.
namespace subfield {

/// The help of a parameter `constraints`.
inline constexpr const char* constraints_help =
    "Rows `face x y z [weight]`, or `px py pz x y z [weight]` by position; hard without a weight";

/// For messages: the file that a parameter names, or its own name if it has an array. Empty if it has neither.
std::string name_of_file(const Parameters& parameters, const std::string& parameter);

/// The values in a parameter's file or array. Nothing if it is an expression.
std::optional<std::vector<double>> listed_values(const Parameters& parameters, const std::string& parameter);

/// Those of the parameter `singularities`.
std::vector<Singularity> stage_singularities(const Parameters& parameters, int n, const SourceMap& source);

/// Those of the file in the stage's parameter `constraints`, on `mesh`, which is the record's. Hard ones that land on
/// one face are averaged, as `average_constraints` does for this `n`, with a note.
std::vector<Constraint> stage_constraints(StageContext& context, const Record& record, const TriangleMesh& mesh,
                                          std::optional<int> n);

}  // namespace subfield
