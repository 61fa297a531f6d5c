#include "subfield/stages/support/registry.h"

// Each line names a file of stages/, which defines the function <name>_stage.
#define SUBFIELD_STAGES(X) \
  X(import)                \
  X(param)                 \
  X(unwrap)                \
  X(atlas)                 \
  X(quads)                 \
  X(clean)                 \
  X(creases)               \
  X(cage)                  \
  X(decimation)            \
  X(import_field)          \
  X(formula)               \
  X(nrosy)                 \
  X(curl_reduction)        \
  X(field_choice)          \
  X(quantization)          \
  X(subdivision)           \
  X(prolongation)          \
  X(parameterization)      \
  X(quadrangulation)       \
  X(streamlines)           \
  X(operators)             \
  X(hodge)                 \
  X(spectrum)              \
  X(convergence)           \
  X(design)                \
  X(emd)                   \
  X(advection)             \
  X(script)                \
  X(export)                \
  X(report)

#define SUBFIELD_DECLARE(name) StageType name##_stage();
#define SUBFIELD_CALL(name) name##_stage(),

#include <algorithm>

#include "subfield/stages/support/stored_operators.h"

namespace subfield {

SUBFIELD_STAGES(SUBFIELD_DECLARE)

const Registry& stage_registry() {
  static const Registry registry = [] {
    Registry types{SUBFIELD_STAGES(SUBFIELD_CALL)};
    for (StageType& type : types) {
      const bool has_choice = !type.writes_files && std::ranges::count(type.provides, "operators") == 0;
      if (has_choice) type = with_operator_choice(std::move(type));
    }
    return types;
  }();
  return registry;
}

}  // namespace subfield
