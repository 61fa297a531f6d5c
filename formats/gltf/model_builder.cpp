#include "subfield/formats/gltf/model_builder.h"

#include "subfield/formats/gltf/accessor.h"
#include "subfield/geometry/error.h"

namespace subfield::gltf {
namespace {

/// Views, and the rows of vertices, start at multiples of four bytes.
std::size_t aligned(std::size_t size) { return (size + 3) / 4 * 4; }

int add_accessor(tinygltf::Model& model, int view, NumberType type, std::size_t rows, std::size_t width) {
  constexpr std::array shapes{TINYGLTF_TYPE_SCALAR, TINYGLTF_TYPE_VEC2, TINYGLTF_TYPE_VEC3, TINYGLTF_TYPE_VEC4};
  tinygltf::Accessor& accessor = model.accessors.emplace_back();
  accessor.bufferView = view;
  accessor.componentType = component_type_of(type).value();
  accessor.count = rows;
  accessor.type = shapes.at(width - 1);
  return static_cast<int>(model.accessors.size()) - 1;
}

}  // namespace

ModelBuilder::ModelBuilder() {
  model.asset.generator = "subfield";
  model.buffers.emplace_back();
  model.scenes.emplace_back();
  model.defaultScene = 0;
}

int ModelBuilder::add_view(std::span<const std::byte> bytes) {
  std::vector<unsigned char>& data = model.buffers[0].data;
  if (data.size() + aligned(bytes.size()) > INT32_MAX)
    throw InputError("the mesh needs more than 2 GB, which is the limit for glTF; write .ply or .h5");
  tinygltf::BufferView& view = model.bufferViews.emplace_back();
  view.buffer = 0;
  view.byteOffset = data.size();
  view.byteLength = bytes.size();
  data.resize(data.size() + aligned(bytes.size()));
  std::memcpy(&data[view.byteOffset], bytes.data(), bytes.size());
  return static_cast<int>(model.bufferViews.size()) - 1;
}

int ModelBuilder::add_indices(std::span<const int> indices) {
  const int view = add_view(std::as_bytes(indices));
  model.bufferViews[view].target = TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER;
  return add_accessor(model, view, NumberType::uint32, indices.size(), 1);
}

int ModelBuilder::add_vertex_table(const Dataset& table) {
  const std::size_t row_size = row_bytes(table, 0).size();
  const std::size_t stride = aligned(row_size);
  std::vector<std::byte> padded(stride == row_size ? 0 : row_count(table) * stride);
  for (std::size_t row = 0; row < padded.size() / stride; ++row)
    std::memcpy(&padded[row * stride], row_bytes(table, row).data(), row_size);
  const int view = padded.empty() ? add_view(table.bytes) : add_view(padded);
  model.bufferViews[view].target = TINYGLTF_TARGET_ARRAY_BUFFER;
  if (!padded.empty()) model.bufferViews[view].byteStride = stride;
  return add_accessor(model, view, table.type, row_count(table), width_of(table));
}

}  // namespace subfield::gltf
