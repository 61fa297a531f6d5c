#include "arrays.h"

#include <pybind11/stl.h>

#include "subfield/formats/number_type.h"
#include "subfield/geometry/error.h"

namespace py = pybind11;

namespace subfield::python {
namespace {

using Memory = SharedArray<std::byte>;

py::object from_numpy(const char* name) { return py::module_::import("numpy").attr(name); }

/// Text as bytes, since a user's need not be UTF-8.
py::object attribute_state(const Attribute& attribute) {
  const auto* text = std::get_if<std::string>(&attribute);
  return text != nullptr ? py::bytes(*text) : py::cast(attribute);
}

}  // namespace

void define_memory(py::module_& module) {
  py::class_<Memory>(module, "Memory", py::buffer_protocol()).def_buffer([](const Memory& memory) {
    return py::buffer_info(reinterpret_cast<const std::uint8_t*>(memory.data()), std::ssize(memory));
  });
}

bool is_array(py::handle object) { return py::isinstance(object, from_numpy("ndarray")); }

py::object view_of(const Dataset& dataset) {
  // NumPy takes a buffer that has no address for none at all.
  const Memory memory = dataset.bytes.empty() ? Memory(std::vector<std::byte>(1)) : dataset.bytes;
  return from_numpy("frombuffer")(memory, name_of(dataset.type), dataset.size()).attr("reshape")(dataset.shape);
}

Dataset dataset_of(py::handle array) {
  const bool is_contiguous = array.attr("flags").attr("c_contiguous").cast<bool>();
  const py::object dtype = array.attr("dtype");
  for (const NumberType type : all_number_types) {
    if (!is_contiguous || !dtype.equal(from_numpy("dtype")(name_of(type)))) continue;
    const py::buffer_info numbers = py::reinterpret_borrow<py::buffer>(array).request();
    Buffer<std::byte> bytes(numbers.size * numbers.itemsize);
    std::copy_n(static_cast<const std::byte*>(numbers.ptr), bytes.size(), bytes.data());
    return {type, Shape(numbers.shape.begin(), numbers.shape.end()), std::move(bytes), ""};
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
        item.cast<std::tuple<std::string, py::object, std::string, bool>>();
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
