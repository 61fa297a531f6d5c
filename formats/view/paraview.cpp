#include "subfield/formats/view/paraview.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "subfield/formats/hdf5/write.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/parameterization/uv_vertices.h"

namespace subfield {
namespace {

struct GridArray {
  std::string name;
  bool on_faces = false;
  Dataset data;
};

/// A scene as plain arrays on points and triangles.
class Grid {
 public:
  explicit Grid(const Scene& scene) : vertex_(scene.mesh.vertex_count()) {
    const TriangleMesh& mesh = scene.mesh;
    std::iota(vertex_.begin(), vertex_.end(), 0);
    triangles = Dataset::of<int>(mesh.faces(), {mesh.faces().size(), 3}, "Triangles");
    if (!scene.uv.empty()) {
      const UVVertices split(mesh, scene.uv);
      std::vector<Complex> uv;
      vertex_.clear();
      for (const int h : split.corner) {
        vertex_.push_back(mesh.tail(h));
        uv.push_back(scene.uv[h]);
      }
      triangles = Dataset::of<int, int>(split.of_corner, triangles.shape, "Triangles");
      arrays.push_back({"uv", false, Dataset::of<double, Complex>(uv, {uv.size(), 2}, "uv")});
      arrays.push_back({"vertex", false, Dataset::of<int, int>(vertex_, {vertex_.size()}, "vertex")});
    }
    const Layer positions{
        "Points", false, 3, {mesh.positions().owner(), {mesh.positions().data()->data(), 3 * mesh.positions().size()}}};
    points = array_of(positions, 0).data;
    for (const Layer& layer : scene.layers) {
      for (int k = 0; 3 * k < layer.width; ++k) {
        if (scene.frames.empty() || layer.name != scene.frames[0].name) arrays.push_back(array_of(layer, k));
      }
    }
  }

  /// A scalar layer, or vector `k` of a layer of vectors.
  GridArray array_of(const Layer& layer, int k) const {
    const int width = std::min(layer.width, 3);
    const std::size_t count = layer.on_faces ? triangles.shape[0] : vertex_.size();
    Buffer<double> values(count * width);
    for (std::size_t i = 0; i < count; ++i) {
      for (int c = 0; c < width; ++c)
        values[i * width + c] = layer.at(layer.on_faces ? static_cast<int>(i) : vertex_[i], 3 * k + c);
    }
    const std::string name = layer.width > 3 ? fmt::format("{}_{}", layer.name, k) : layer.name;
    return {name, layer.on_faces,
            Dataset::of<double, double>(std::move(values), width == 1 ? Shape{count} : Shape{count, 3}, name)};
  }

  Dataset points;
  Dataset triangles;
  std::vector<GridArray> arrays;

 private:
  std::vector<int> vertex_;
};

/// A vector in XDMF has three components.
GridArray in_space(GridArray array) {
  if (array.data.shape.size() != 2 || array.data.shape[1] != 2) return array;
  std::vector<Vec3> padded;
  for (const Complex z : array.data.as<Complex>()) padded.emplace_back(z.real(), z.imag(), 0);
  array.data = Dataset::of<double, Vec3>(padded, {padded.size(), 3}, array.name);
  return array;
}

void write_data_array(OutputFile& file, const std::string& name, const char* type, std::size_t width,
                      std::span<const std::byte> bytes) {
  constexpr std::size_t piece = 3 << 16;  // Whole groups of base64.
  file.write(fmt::format(R"(<DataArray Name="{}" type="{}"{} format="binary">)", name, type,
                         width > 1 ? fmt::format(" NumberOfComponents=\"{}\"", width) : ""));
  const std::uint64_t size = bytes.size();
  std::string pending(reinterpret_cast<const char*>(&size), sizeof(size));
  do {
    const std::size_t count = std::min(bytes.size(), piece - pending.size());
    file.write(base64(pending.append(reinterpret_cast<const char*>(bytes.data()), count)));
    pending.clear();
    bytes = bytes.subspan(count);
  } while (!bytes.empty());
  file.write("</DataArray>\n");
}

void write_grid(OutputFile& file, const Grid& grid, const std::vector<GridArray>& arrays) {
  constexpr std::uint8_t vtk_triangle = 5;
  const std::size_t faces = grid.triangles.shape[0];
  file.write(fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
)",
                         grid.points.shape[0], faces));
  write_data_array(file, "Points", "Float64", 3, grid.points.bytes);
  file.write("</Points>\n<Cells>\n");
  std::vector<int> ends(faces);
  for (std::size_t f = 0; f < faces; ++f) ends[f] = static_cast<int>(3 * f + 3);
  const std::vector<std::uint8_t> types(faces, vtk_triangle);
  write_data_array(file, "connectivity", "Int32", 1, grid.triangles.bytes);
  write_data_array(file, "offsets", "Int32", 1, std::as_bytes(std::span(ends)));
  write_data_array(file, "types", "UInt8", 1, std::as_bytes(std::span(types)));
  file.write("</Cells>\n");
  for (const bool on_faces : {false, true}) {
    file.write(on_faces                                    ? "<CellData>\n"
               : !arrays.empty() && arrays[0].name == "uv" ? "<PointData TCoords=\"uv\">\n"
                                                           : "<PointData>\n");
    for (const GridArray& array : arrays) {
      if (array.on_faces != on_faces) continue;
      write_data_array(file, array.name, array.data.type == Dataset::Type::float64 ? "Float64" : "Int32",
                       array.data.size() / array.data.shape[0], array.data.bytes);
    }
    file.write(on_faces ? "</CellData>\n" : "</PointData>\n");
  }
  file.write("</Piece></UnstructuredGrid>\n</VTKFile>\n");
}

}  // namespace

void write_vtu(OutputFiles& files, const Path& path, const Scene& scene) {
  const Grid grid(scene);
  std::vector<GridArray> arrays = grid.arrays;
  if (!scene.frames.empty()) arrays.push_back(grid.array_of(scene.frames.back(), 0));
  write_grid(files.add(path), grid, arrays);
  if (scene.frames.empty()) return;
  OutputFile& list = files.add(Path(path).replace_extension(".pvd"));
  list.write("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\"><Collection>\n");
  for (std::size_t i = 0; i < scene.frames.size(); ++i) {
    const std::string name = fmt::format("{}_{:04}.vtu", path.stem().string(), i);
    write_grid(files.add(path.parent_path() / name), grid, {grid.array_of(scene.frames[i], 0)});
    list.write(fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", scene.times[i], escape_markup(name)));
  }
  list.write("</Collection></VTKFile>\n");
}

void write_xdmf(OutputFiles& files, const Path& path, const Scene& scene) {
  // Readers split a reference at its colon, and trim it.
  std::string heavy = printable(path.filename().string()) + ".h5";
  std::replace(heavy.begin(), heavy.end(), ':', '_');
  if (heavy[0] == ' ') heavy[0] = '_';
  const Grid grid(scene);
  Record store;
  const auto item = [&](const std::string& place, const Dataset& data) {
    store.datasets[place] = data;
    return fmt::format(R"(<DataItem Dimensions="{}" DataType="{}" Precision="{}" Format="HDF">{}:{}</DataItem>)",
                       fmt::join(data.shape, " "), data.type == Dataset::Type::float64 ? "Float" : "Int",
                       data.number_bytes(), escape_markup(heavy), place);
  };
  const auto attribute = [&](const std::string& place, const GridArray& array) {
    return fmt::format("<Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"{}\">{}</Attribute>\n", array.name,
                       array.data.shape.size() == 1 ? "Scalar" : "Vector", array.on_faces ? "Cell" : "Node",
                       item(place, array.data));
  };
  std::string still = fmt::format(
      "<Topology TopologyType=\"Triangle\" NumberOfElements=\"{}\">{}</Topology>\n<Geometry "
      "GeometryType=\"XYZ\">{}</Geometry>\n",
      grid.triangles.shape[0], item("/triangles", grid.triangles), item("/points", grid.points));
  for (const GridArray& array : grid.arrays) still += attribute("/" + array.name, in_space(array));

  std::string xml = "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\"><Domain>\n";
  if (scene.frames.empty()) {
    xml += "<Grid Name=\"mesh\" GridType=\"Uniform\">\n" + still;
  } else {
    xml += "<Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  }
  for (std::size_t i = 0; i < scene.frames.size(); ++i) {
    xml += fmt::format("<Grid Name=\"mesh\" GridType=\"Uniform\"><Time Value=\"{}\"/>\n{}{}</Grid>\n", scene.times[i],
                       still, attribute(fmt::format("/series/{}", i), grid.array_of(scene.frames[i], 0)));
  }
  files.add(path).write(xml + "</Grid>\n</Domain></Xdmf>\n");
  write_plain_hdf5(files.add(path.parent_path() / heavy), store);
}

}  // namespace subfield
