#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Standard_Failure.hxx>
#include <fmt/format.h>

#include "subfield/formats/cad/serving.h"
#include "subfield/formats/cad/step/projection.h"
#include "subfield/formats/cad/step/sheets.h"
#include "subfield/formats/cad/step/step_file.h"
#include "subfield/formats/cad/step/tessellation.h"

namespace subfield::cad {
namespace {

Json read(const Json& request) {
  StepFile file = read_step({request.get_binary().begin(), request.get_binary().end()});
  if (!file.sheets.empty()) file.solids.push_back(joined_sheets(file.sheets));
  Tessellation result = tessellate(file.solids);
  result.unit = file.unit;
  result.unread = file.unread;
  return result;
}

Json refine(const Json& request) {
  const Refinement refinement = request;
  return tessellate(bodies_of(refinement.model), refinement.deflection);
}

Json put_on_surfaces(const Json& request) { return project(request); }

/// OpenCASCADE's exceptions are none of the standard's.
template <auto Service>
Json guarded(const Json& request) {
  try {
    return Service(request);
  } catch (const Standard_Failure& failure) {
    throw std::runtime_error(fmt::format("OpenCASCADE failed on it, so it may be damaged: {} {}",
                                         failure.DynamicType()->Name(), failure.GetMessageString()));
  }
}

}  // namespace
}  // namespace subfield::cad

int main(int argc, char** argv) {
  using namespace subfield::cad;
  Message::DefaultMessenger()->ChangePrinters().Clear();
  return serve(
      {argv, argv + argc},
      {{"read", guarded<subfield::cad::read>}, {"tessellate", guarded<refine>}, {"project", guarded<put_on_surfaces>}});
}
