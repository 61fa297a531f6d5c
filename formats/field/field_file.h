#pragma once

/// @file
/// Files that speak of a mesh by the numbers of the user's mesh file. `source` carries them over to `mesh`, whatever
/// was repaired, remeshed or subdivided since. Each throws InputError with the file, the line and the cause.

#include <filesystem>
#include <variant>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/repair/polygon_soup.h"
#include "subfield/geometry/rosy/rosy.h"

namespace subfield {

/// How a field that comes without a matching gets one: that of least rotation, or that of least curl.
enum class MatchingRule { principal, curl };

/// Reads `.rawfield`, `.rosy` or a subfield `.h5`. The matching is by a rule, or from a `.matching` file; a `.h5`
/// file's own stands in for the principal one. A field with as many faces as `mesh`, and not as the user's file, is
/// taken as it is.
DirectionalField read_field(
    const std::filesystem::path& path, const TriangleMesh& mesh, const SourceMap& source,
    const std::variant<MatchingRule, std::filesystem::path>& matching = MatchingRule::principal);

/// A row `face x y z [weight]` applies to every face that came from its face, and a row `px py pz x y z [weight]` to
/// the face nearest to p. Several may land on one face: see `average_constraints`.
std::vector<Constraint> read_constraints(const std::filesystem::path& path, const TriangleMesh& mesh,
                                         const SourceMap& source);

/// Rows `vertex vertex` for a crease, and `vertex` for a corner.
Features read_features(const std::filesystem::path& path, const Topology& mesh, const SourceMap& source);

/// Rows `vertex numerator`, or a `.sings` file of this `n`.
std::vector<Singularity> read_singularities(const std::filesystem::path& path, int n, const SourceMap& source);

}  // namespace subfield
