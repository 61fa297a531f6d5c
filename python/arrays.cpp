#include "arrays.h"

#include <pybind11/stl.h>

#include "subfield/formats/number_type.h"
#include "subfield/geometry/error.h"

namespace py = pybind11;

namespace subfield::python {
namespace {

py::dtype dtype_of(Dataset::Type type) {
  // In the order of `Dataset::Type`.
  constexpr std::array codes{"f8", "i4", "i8", "f4", "i1", "u1", "i2", "u2", "u4", "u8"};
  return py::dtype(codes.at(static_cast<std::size_t>(type)));
}

/// Text as bytes, since a user's need not be UTF-8.
py::object attribute_state(const Attribute& attribute) {
  const auto* text = std::get_if<std::string>(&attribute);
  return text != nullptr ? py::bytes(*text) : py::cast(attribute);
}

}  // namespace

py::array view_of(const Dataset& dataset) {
  using Owner = SharedArray<std::byte>;
  const py::capsule owner(new Owner(dataset.bytes), [](void* held) { delete static_cast<Owner*>(held); });
  py::array view(dtype_of(dataset.type), dataset.shape, dataset.bytes.data(), owner);
  view.attr("setflags")(py::arg("write") = false);
  return view;
}

Dataset dataset_of(const py::array& array) {
  for (const NumberType type : all_number_types) {
    if (!array.dtype().equal(dtype_of(type)) || (array.flags() & py::array::c_style) == 0) continue;
    Buffer<std::byte> bytes(array.nbytes());
    std::copy_n(static_cast<const std::byte*>(array.data()), bytes.size(), bytes.data());
    return {type, Shape(array.shape(), array.shape() + array.ndim()), std::move(bytes), ""};
  }
  throw InputError("an array must be contiguous, and of real numbers in this machine's byte order");
}

py::tuple state_of(const Record& record) {
  py::list datasets;
  for (const auto& [path, dataset] : record.datasets)
    datasets.append(
        py::make_tuple(py::bytes(path), view_of(dataset), py::bytes(dataset.description), dataset.transient));
  py::list attributes;
  for (const auto& [path, group] : record.attributes) {
    for (const auto& [name, value] : group)
      attributes.append(py::make_tuple(py::bytes(path), py::bytes(name), attribute_state(value)));
  }
  return py::make_tuple(datasets, attributes);
}

Record record_of_state(const py::tuple& state) {
  Record record;
  for (const py::handle item : state[0]) {
    const auto [path, array, description, transient] =
        item.cast<std::tuple<std::string, py::array, std::string, bool>>();
    Dataset& dataset = record.datasets[path] = dataset_of(array);
    dataset.description = description;
    dataset.transient = transient;
  }
  for (const py::handle item : state[1]) {
    const auto [path, name, value] = item.cast<std::tuple<std::string, std::string, Attribute>>();
    record.attributes[path][name] = value;
  }
  return record;
}

}  // namespace subfield::python
