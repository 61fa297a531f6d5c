#include "subfield/formats/attributes/transfer.h"

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::byte* writable_row(Buffer<std::byte>& bytes, const Dataset& table, std::size_t row) {
  return &bytes[row * width_of(table) * size_of(table.type)];
}

/// `row_of(corner)` is the table's row for a corner of the soup.
template <class RowOf>
Dataset on_corners(const Dataset& table, const std::vector<CornerOrigin>& origins, const RowOf& row_of) {
  const std::size_t size = size_of(table.type);
  Buffer<std::byte> bytes(origins.size() * width_of(table) * size);
  parallel_for(static_cast<int>(origins.size()), [&](int h) {
    const CornerOrigin& origin = origins[h];
    std::byte* place = writable_row(bytes, table, h);
    const std::string_view nearer = row_bytes(table, row_of(origin.share > 0.5 ? origin.towards : origin.corner));
    std::memcpy(place, nearer.data(), nearer.size());
    if (!origin.is_added() || !can_be_blended(table)) return;
    for (std::size_t c = 0; c < width_of(table); ++c) {
      const double between =
          std::lerp(entry(table, row_of(origin.corner), c), entry(table, row_of(origin.towards), c), origin.share);
      store_number(table.type, between, place + c * size);
    }
  });
  return table_of_bytes(table.type, width_of(table), std::move(bytes));
}

/// For each vertex of the mesh, the row that all its corners agree on; nothing if any do not.
std::optional<std::vector<int>> agreed_rows(const Dataset& table, const PolygonSoup& soup, const BuiltMesh& built,
                                            const std::vector<CornerOrigin>& origins) {
  std::vector<int> rows = built.source.vertices;
  std::vector<bool> seen(rows.size(), false);
  for (int h = 0; h < std::ssize(origins); ++h) {
    if (origins[h].is_added()) continue;
    const int v = built.mesh.tail(h);
    const int row = soup.corners[origins[h].corner];
    if (seen[v] && row != rows[v] && row_bytes(table, row) != row_bytes(table, rows[v])) return std::nullopt;
    rows[v] = row;
    seen[v] = true;
  }
  return rows;
}

void reverse_normals_behind(Dataset& normals, Domain domain, const TriangleMesh& mesh, const std::vector<int>& turned) {
  Buffer<std::byte> bytes(normals.bytes.begin(), normals.bytes.end());
  const int per_face = domain == Domain::corner ? 3 : 1;
  for (const int f : turned) {
    for (int row = per_face * f; row < per_face * (f + 1); ++row) {
      const Vec3 normal(entry(normals, row, 0), entry(normals, row, 1), entry(normals, row, 2));
      for (int c = 0; c < 3 && normal.dot(mesh.area_vector(f)) < 0; ++c)
        store_number(normals.type, 0 - normal[c], writable_row(bytes, normals, row) + c * size_of(normals.type));
    }
  }
  normals.bytes = std::move(bytes);
}

}  // namespace

bool can_be_blended(const Dataset& table) { return is_real(table.type) || width_of(table) >= 3; }

MeshAttributes follow_repair(MeshAttributes attributes, const PolygonSoup& soup, const BuiltMesh& built,
                             const std::vector<CornerOrigin>& origins) {
  std::vector<std::pair<std::string, Dataset>> moved_to_corners;
  for (auto at = attributes.tables.begin(); at != attributes.tables.end();) {
    auto& [key, table] = *at;
    if (key.first == Domain::face) {
      table = gather_rows(table, built.source.faces);
    } else if (key.first == Domain::corner) {
      table = on_corners(table, origins, [](int corner) { return corner; });
    } else if (const auto rows = agreed_rows(table, soup, built, origins)) {
      table = gather_rows(table, *rows);
    } else {
      moved_to_corners.emplace_back(key.second,
                                    on_corners(table, origins, [&](int corner) { return soup.corners[corner]; }));
      at = attributes.tables.erase(at);
      continue;
    }
    ++at;
  }
  for (auto& [name, table] : moved_to_corners) attributes.add(Domain::corner, name, std::move(table));

  const std::vector<int> turned =
      parallel_filter(built.mesh.face_count(), [&](int f) { return was_turned(origins, f); });
  for (const Domain domain : {Domain::face, Domain::corner}) {
    if (!turned.empty() && attributes.find(domain, "normal", 3, 3) != nullptr)
      reverse_normals_behind(attributes.tables.at({domain, "normal"}), domain, built.mesh, turned);
  }
  return attributes;
}

}  // namespace subfield
