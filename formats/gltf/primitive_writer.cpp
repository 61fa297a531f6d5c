#include "subfield/formats/gltf/primitive_writer.h"

#include <algorithm>

#include "subfield/formats/number_type.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield::gltf {
namespace {

std::vector<CornerTable> values_of(const std::vector<VertexStream>& streams) {
  std::vector<CornerTable> values(streams.size());
  std::ranges::transform(streams, values.begin(), &VertexStream::values);
  return values;
}

}  // namespace

PrimitiveWriter::PrimitiveWriter(Document& document, const PolygonMesh& mesh, Dataset positions,
                                 std::vector<VertexStream> streams)
    : document_(document),
      mesh_(mesh),
      positions_(std::move(positions)),
      streams_(std::move(streams)),
      numbers_(mesh.number_corners(values_of(streams_))),
      local_(numbers_.corner.size(), -1) {}

std::pair<std::vector<int>, std::vector<int>> PrimitiveWriter::corners_and_indices(std::span<const int> faces) {
  std::vector<int> indices;
  std::vector<int> distinct;
  for (const int f : faces) {
    for (const int number : std::span(numbers_.of_corner).subspan(mesh_.first(f), 3)) {
      if (std::exchange(local_[number], 0) < 0) distinct.push_back(number);
      indices.push_back(number);
    }
  }
  std::sort(distinct.begin(), distinct.end());
  for (int i = 0; i < std::ssize(distinct); ++i) local_[distinct[i]] = i;
  for (int& index : indices) index = local_[index];
  for (const int number : distinct) local_[number] = -1;
  return {gathered(numbers_.corner, distinct), indices};
}

std::vector<int> PrimitiveWriter::rows_at(const CornerTable& values, std::vector<int> corners) const {
  for (int& corner : corners) corner = mesh_.row_at(values, corner);
  return corners;
}

/// Sets of UVs and of colours must be numbered without a gap, so only the first can be left out, and only if alone.
bool PrimitiveWriter::can_leave_out(const VertexStream& stream) const {
  const std::string kind = stream.semantic.substr(0, stream.semantic.find('_', 1));
  return std::ranges::count_if(streams_, [&](const VertexStream& other) { return other.semantic.starts_with(kind); }) ==
         1;
}

Json PrimitiveWriter::primitive_of(std::span<const int> faces) {
  auto [corners, indices] = corners_and_indices(faces);
  Json attributes{{"POSITION", document_.add_vertex_table(
                                   gather_rows(positions_, rows_at({Domain::vertex, positions_}, corners)))}};
  for (const VertexStream& stream : streams_) {
    const std::vector<int> rows = rows_at(stream.values, corners);
    const auto is_present = [&](int row) { return stream.present.empty() || stream.present[row]; };
    if (std::none_of(rows.begin(), rows.end(), is_present) && can_leave_out(stream)) continue;
    attributes[stream.semantic] = document_.add_vertex_table(gather_rows(stream.values.table, rows), stream.normalized);
  }
  return {{"attributes", attributes}, {"indices", document_.add_indices(std::move(indices))}};
}

}  // namespace subfield::gltf
