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

/// A vector in XDMF has three components.
GridArray in_space(GridArray array) {
  if (array.data.shape.size() != 2 || array.data.shape[1] != 2) return array;
  std::vector<Vec3> padded;
  for (const Complex z : array.data.as<Complex>()) padded.emplace_back(z.real(), z.imag(), 0);
  array.data = Dataset::of<double, Vec3>(padded, {padded.size(), 3}, array.name);
  return array;
}

}  // namespace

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
      "<Topology TopologyType=\"{}\" NumberOfElements=\"{}\">{}</Topology>\n<Geometry "
      "GeometryType=\"XYZ\">{}</Geometry>\n",
      scene.quads ? "Quadrilateral" : "Triangle", grid.cells.shape[0],
      item(scene.quads ? "/quads" : "/triangles", grid.cells), item("/points", grid.points));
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
