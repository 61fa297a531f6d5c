#include "subfield/stages/support/stored_operators.h"

#include "subfield/formats/parts.h"
#include "subfield/formats/results/explicit_operators.h"

namespace subfield {
namespace {

constexpr const char* operator_choice = "store_operators";

}  // namespace

bool stores_operators(const StageContext& context) {
  return context.parameters.has(operator_choice) ? context.parameters.flag(operator_choice) : context.stored;
}

StageType with_operator_choice(StageType type) {
  type.parameters.push_back({.name = operator_choice,
                             .type = Parameter::Type::boolean,
                             .help = "Store the explicit operators too, or else none; by default a config's stage "
                                     "stores those that define its result"});
  type.run = [run = type.run](StageContext& context) {
    Record record = run(context);
    if (!context.parameters.has(operator_choice)) return record;
    if (context.parameters.flag(operator_choice)) {
      for (const OperatorRecipe& recipe : explicit_operators(record)) put_operator(record, recipe);
    } else {
      for (const Part part : {Part::operators, Part::operands}) record.erase(path_of(part));
    }
    return record;
  };
  return type;
}

}  // namespace subfield
