#pragma once

#include <optional>

#include "subfield/formats/record.h"

namespace subfield {

/// The exact surfaces of which a mesh is the tessellation. Only formats/cad/ can look into them.
struct ExactModel {
  SharedArray<char> bytes;
  /// Per face of the mesh, the model's that it lies on.
  std::vector<int> faces;
  /// About the farthest that the mesh lies from them.
  double deflection = 0;
};

void put_exact_model(Record& record, const ExactModel& model);
/// Throws InputError if it does not fit the record's mesh.
std::optional<ExactModel> get_exact_model(const Record& record);

}  // namespace subfield
