#include "subfield/formats/gltf/compression.h"

#include <draco/compression/decode.h>
#include <fmt/format.h>
#include <meshoptimizer.h>

#include "subfield/formats/gltf/accessor.h"
#include "subfield/formats/gltf/extensions.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/within.h"

namespace subfield::gltf {
namespace {

constexpr const char* draco_extension = "KHR_draco_mesh_compression";

/// Null for a mode that there is not, or that cannot have these rows. The library asserts what is tested here.
decltype(&meshopt_decodeVertexBuffer) meshopt_decoder(const std::string& mode, std::size_t count, std::size_t stride) {
  constexpr std::size_t widest_row = 256;
  const bool are_indices = stride == 2 || stride == 4;
  if (mode == "ATTRIBUTES" && stride > 0 && stride <= widest_row && stride % 4 == 0) return meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES" && are_indices && count % 3 == 0) return meshopt_decodeIndexBuffer;
  if (mode == "INDICES" && are_indices) return meshopt_decodeIndexSequence;
  return nullptr;
}

decltype(&meshopt_decodeFilterOct) meshopt_filter(const std::string& filter, std::size_t stride) {
  if (filter == "NONE") return [](void*, std::size_t, std::size_t) {};
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) return meshopt_decodeFilterOct;
  if (filter == "QUATERNION" && stride == 8) return meshopt_decodeFilterQuat;
  return filter == "EXPONENTIAL" && stride % 4 == 0 ? meshopt_decodeFilterExp : nullptr;
}

/// In the type and the width that its accessor declares.
Dataset draco_table(const draco::PointCloud& points, int id, const Accessor& declared, const std::string& semantic) {
  const draco::PointAttribute* attribute = points.GetAttributeByUniqueId(id);
  if (attribute == nullptr || attribute->num_components() != declared.width() || declared.width() > 4)
    throw InputError(fmt::format("its Draco data has no attribute that fits {}", printable(semantic)));
  const std::size_t width = declared.width();
  Buffer<std::byte> bytes(points.num_points() * width * size_of(declared.type()));
  with_number_type(declared.type(), [&](auto zero) {
    auto* row = reinterpret_cast<decltype(zero)*>(bytes.data());
    for (draco::PointIndex point(0); point < points.num_points(); ++point, row += width) {
      if (!attribute->ConvertValue(attribute->mapped_index(point), row))
        throw InputError(fmt::format("its Draco data for {} does not fit the accessor's type", printable(semantic)));
    }
  });
  return table_of_bytes(declared.type(), width, std::move(bytes));
}

/// Draco rounds a vertex's weights each by itself, but they must add up to 1.
Dataset with_unit_sums(const Dataset& weights) {
  return make_table(weights.type, row_count(weights), width_of(weights), [&](std::size_t row, std::size_t c) {
    double sum = 0;
    for (std::size_t k = 0; k < width_of(weights); ++k) sum += entry(weights, row, k);
    return sum > 0 ? entry(weights, row, c) / sum : 0;
  });
}

std::vector<int> draco_indices(const draco::Mesh& mesh) {
  std::vector<int> indices;
  for (draco::FaceIndex f(0); f < mesh.num_faces(); ++f) {
    for (const draco::PointIndex& point : mesh.face(f)) indices.push_back(static_cast<int>(point.value()));
  }
  return indices;
}

void unpack_primitive(Document& document, Json& primitive, const Json& extension) {
  const SharedArray<char> packed = document.views.at(extension.at("bufferView"));
  draco::DecoderBuffer buffer;
  buffer.Init(packed.data(), packed.size());
  auto decoded = draco::Decoder().DecodePointCloudFromBuffer(&buffer);
  if (!decoded.ok())
    throw InputError(fmt::format("its Draco data cannot be unpacked: {}", decoded.status().error_msg_string()));
  const std::unique_ptr<draco::PointCloud> points = std::move(decoded).value();
  if (points->num_points() == 0) throw InputError("its Draco data is empty");

  Json& attributes = primitive.at("attributes");
  for (const auto& [semantic, id] : extension.at("attributes").items()) {
    if (!attributes.contains(semantic)) continue;
    const Accessor declared(document, attributes.at(semantic));
    Dataset table = draco_table(*points, id, declared, semantic);
    if (semantic == "WEIGHTS_0" && is_real(table.type) && !attributes.contains("WEIGHTS_1"))
      table = with_unit_sums(table);
    attributes[semantic] = document.add_vertex_table(table, declared.is_normalized());
  }
  if (const auto* mesh = dynamic_cast<const draco::Mesh*>(points.get())) {
    primitive["indices"] = document.add_indices(draco_indices(*mesh));
    primitive.erase("mode");
  }
}

}  // namespace

SharedArray<char> unpack_meshopt(const Json& extension, std::string_view packed) {
  const std::size_t count = extension.at("count");
  const std::size_t stride = extension.at("byteStride");
  const std::string mode = text_or(part(extension, "mode"));
  const std::string filter_name = text_or(part(extension, "filter"), "NONE");
  const auto decode = meshopt_decoder(mode, count, stride);
  const auto filter = meshopt_filter(filter_name, stride);
  if (decode == nullptr || filter == nullptr)
    throw InputError(fmt::format(R"(meshopt's mode "{}" and filter "{}" are not supported for {} rows of {} bytes)",
                                 printable(mode.substr(0, 20)), printable(filter_name.substr(0, 20)), count, stride));
  require_memory(static_cast<double>(count * stride), "its meshopt data");
  Buffer<char> bytes(count * stride);
  if (decode(bytes.data(), count, stride, reinterpret_cast<const unsigned char*>(packed.data()), packed.size()) != 0)
    throw InputError("its meshopt data is damaged, or of a version that is not supported");
  filter(bytes.data(), count, stride);
  return bytes;
}

void unpack_draco(Document& document) {
  std::optional<UnusedData> unused;
  for (std::size_t m = 0; m < document.list("meshes").size(); ++m) {
    for (Json& primitive : document.json["meshes"][m]["primitives"]) {
      if (!part(primitive, "extensions").contains(draco_extension)) continue;
      if (!unused) unused.emplace(document);
      const Json extension = take_extension(primitive, draco_extension);
      within(fmt::format("mesh {}", m), [&] { unpack_primitive(document, primitive, extension); });
    }
  }
  if (unused) unused->drop();
  forget_extension(document.json, draco_extension);
}

}  // namespace subfield::gltf
