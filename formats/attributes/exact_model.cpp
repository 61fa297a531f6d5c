#include "subfield/formats/attributes/exact_model.h"

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"

namespace subfield {

void put_exact_model(Record& record, const ExactModel& model) {
  put_bytes(record, "/cad/model", model.bytes, "The exact surfaces and the names of their faces, in CBOR");
  record.datasets["/cad/face"] =
      Dataset::of<int, int>(model.faces, {model.faces.size()}, "Per face of the mesh, the model's that it lies on");
  put_numbers(record, "/cad/deflection", std::vector{model.deflection}, {},
              "About the farthest that the mesh lies from the exact surfaces");
}

std::optional<ExactModel> get_exact_model(const Record& record) {
  if (!has(record, Part::cad)) return std::nullopt;
  const std::size_t count = row_count(record.require("/mesh/faces", NumberType::int32, {Record::any, 3}));
  const SharedArray<int> faces = record.require("/cad/face", NumberType::int32, {count}).as<int>();
  return ExactModel{get_bytes(record, "/cad/model"),
                    {faces.begin(), faces.end()},
                    record.require("/cad/deflection", NumberType::float64, {}).number(0)};
}

}  // namespace subfield
