#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "subfield/formats/record.h"
#include "subfield/geometry/applications/basis.h"
#include "subfield/geometry/calculus/restricted.h"
#include "subfield/geometry/jobs/results.h"
#include "subfield/geometry/subdivision/matrices.h"

namespace subfield {

/// Stores a matrix below `/operators`.
void put_operator(Record& record, const std::string& name, SparseMatrix matrix, const std::string& description);
SparseMatrix get_operator(const Record& record, const std::string& name);
/// Those that `get_operator` can read.
std::vector<std::string> operator_names(const Record& record);

bool has_operator(const Record& record, const std::string& name);
/// Its product with the columns. Throws InputError unless they fit.
Eigen::MatrixXd apply_operator(const Record& record, const std::string& name, const Eigen::MatrixXd& columns);

/// An operator that has yet to be built.
struct OperatorRecipe {
  std::string name;
  std::string description;
  std::function<SparseMatrix()> build;
};
inline void put_operator(Record& record, const OperatorRecipe& recipe) {
  put_operator(record, recipe.name, recipe.build(), recipe.description);
}

/// A function that gives what `make` does, and calls that only once for all of its copies.
template <class Make>
auto on_first_call(Make make) {
  using Made = decltype(make());
  return [make, made = std::make_shared<std::optional<Made>>()]() -> const Made& {
    return *made ? **made : made->emplace(make());
  };
}

/// What the commutation relations need on a field's branched cover.
struct BranchedRecipes {
  BranchedRecipes(const TriangleMesh& cage, const DirectionalField& field, int levels);

  TriangleMesh cover;
  std::function<const TriangleMesh&()> fine_cover;
  std::function<const SubdivisionMatrices&()> subdivision;
  std::vector<OperatorRecipe> of_cage;
  std::vector<OperatorRecipe> of_fine_mesh;
};

/// `curl`, which acts on the field's vectors, flattened; `gradient`, which acts on a map's corners; and `M_X`.
OperatorRecipe curl_recipe(const SurfaceField& field);
OperatorRecipe gradient_recipe(const TriangleMesh& mesh);
OperatorRecipe vector_mass_recipe(const TriangleMesh& mesh);

/// Stores the restricted masses, and the operators that follow from them, in this group.
void put_restricted(Record& record, const std::string& group, const Topology& coarse, const Masses& masses);

/// Stores the cage's own operators, those of subdivision, and the restricted ones; `with_fine`, the fine mesh's too.
void put_operators(Record& record, const TriangleMesh& cage, int levels, bool with_fine);
/// The same on the field's branched cover.
void put_branched_operators(Record& record, const TriangleMesh& cage, const DirectionalField& field, int levels,
                            bool with_fine);

/// What those two have stored, with their surface.
class StoredOperators : public Surface {
 public:
  explicit StoredOperators(const Record& record);

  int levels() const;
  Masses masses() const { return masses_in("restricted/"); }
  SubdivisionSurface subdivision_surface() const;

  /// Of a field's cover: the restricted masses, and the subdivision of packed forms.
  struct OnCover {
    Masses masses;
    SparseMatrix subdivision;
  };
  /// Absent if they were made for another matching.
  std::optional<OnCover> on_cover_of(const DirectionalField& field) const;

  /// Shares some of them, by name or by group, with a result that they define.
  void copy_to(Record& record, const std::string& name) const;

 private:
  Masses masses_in(const std::string& group) const;

  Record record_;
};

}  // namespace subfield
