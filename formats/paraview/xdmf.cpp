#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/hdf5/write.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/paraview/grid.h"
#include "subfield/formats/paraview/paraview.h"

namespace subfield {
namespace {

/// XDMF's readers agree only on doubles and 32-bit integers, and on vectors of three components.
GridArray for_xdmf(GridArray array) {
  const Dataset& given = array.data;
  const std::size_t width = width_of(given);
  const NumberType type =
      given.type == NumberType::int32 || size_of(given.type) < sizeof(int) ? NumberType::int32 : NumberType::float64;
  if (width == 2 || type != given.type) {
    Dataset data = make_table(type, row_count(given), width == 2 ? 3 : width,
                              [&](std::size_t row, std::size_t c) { return c < width ? entry(given, row, c) : 0; });
    data.description = array.name;
    array.data = data;
  }
  return array;
}

struct XdmfCells {
  const char* type;
  const char* place;
  std::size_t count;
  Dataset data;
};

/// Where triangles and quads are mixed, each has the number of its type before its points.
XdmfCells xdmf_cells(const Grid& grid) {
  constexpr int xdmf_triangle = 4;
  constexpr int xdmf_quad = 5;
  if (width_of(grid.cells) == 2) return {"Polyline", "/segments", row_count(grid.cells), grid.cells};
  if (width_of(grid.cells) == 3) return {"Triangle", "/triangles", row_count(grid.cells), grid.cells};
  if (width_of(grid.cells) == 4) return {"Quadrilateral", "/quads", row_count(grid.cells), grid.cells};
  const SharedArray<int> points = grid.cells.as<int>();
  std::vector<int> mixed;
  int first = 0;
  for (const int end : grid.cell_ends) {
    mixed.push_back(end - first == 3 ? xdmf_triangle : xdmf_quad);
    mixed.insert(mixed.end(), points.begin() + std::exchange(first, end), points.begin() + end);
  }
  return {"Mixed", "/cells", grid.cell_ends.size(), Dataset::of<int, int>(mixed, {mixed.size()}, "Polygons")};
}

/// Readers split a reference at its colon, and trim it.
std::string heavy_name(const Path& path, const std::string& suffix) {
  std::string name = printable(path.stem().string() + suffix + path.extension().string()) + ".h5";
  std::replace(name.begin(), name.end(), ':', '_');
  if (name[0] == ' ') name[0] = '_';
  return name;
}

}  // namespace

void write_xdmf(OutputFile& file, SideOutputs& beside, const Scene& scene, const Grid& grid) {
  const std::string heavy =
      beside.choose_names([&](const std::string& suffix) { return std::vector{heavy_name(file.path(), suffix)}; })[0];
  Record store;
  const auto item = [&](const std::string& place, const Dataset& data) {
    store.datasets[place] = data;
    return fmt::format(R"(<DataItem Dimensions="{}" DataType="{}" Precision="{}" Format="HDF">{}:{}</DataItem>)",
                       fmt::join(data.shape, " "), data.type == Dataset::Type::float64 ? "Float" : "Int",
                       data.number_bytes(), escape_markup(heavy), place);
  };
  // VTK would take a "Matrix" for one tuple, but counts the components of a "Vector".
  const auto attribute = [&](const std::string& place, const GridArray& array) {
    return fmt::format("<Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"{}\">{}</Attribute>\n",
                       escape_markup(array.name), width_of(array.data) == 1 ? "Scalar" : "Vector",
                       array.on_faces ? "Cell" : "Node", item(place, array.data));
  };
  const XdmfCells cells = xdmf_cells(grid);
  std::string still = fmt::format(
      "<Topology TopologyType=\"{}\" NumberOfElements=\"{}\"{}>{}</Topology>\n<Geometry "
      "GeometryType=\"XYZ\">{}</Geometry>\n",
      cells.type, cells.count, width_of(cells.data) == 2 ? " NodesPerElement=\"2\"" : "", item(cells.place, cells.data),
      item("/points", grid.points));
  for (const GridArray& array : grid.arrays) {
    // The name of a user's array may be anything.
    const std::string place =
        array.is_attribute ? fmt::format("/attributes/{}", store.datasets.size()) : "/" + array.name;
    still += attribute(place, for_xdmf(array));
  }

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
  file.write(xml + "</Grid>\n</Domain></Xdmf>\n");
  OutputFile& arrays = beside.add(heavy);
  write_plain_hdf5(arrays, store);
  arrays.write(SideOutputs::signature);  // HDF5 ignores what follows its data.
}

}  // namespace subfield
