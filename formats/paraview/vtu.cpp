#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/escape.h"
#include "subfield/formats/paraview/grid.h"
#include "subfield/formats/paraview/paraview.h"

namespace subfield {
namespace {

/// "Float64", "UInt8".
std::string vtk_type(NumberType type) {
  std::string name = name_of(type);
  const auto capitals = name.begin() + (name.starts_with('u') ? 2 : 1);
  std::transform(name.begin(), capitals, name.begin(), [](unsigned char c) { return std::toupper(c); });
  return name;
}

void write_data_array(OutputFile& file, const std::string& name, const std::string& type, std::size_t width,
                      std::span<const std::byte> bytes) {
  constexpr std::size_t piece = 3 << 18;  // Whole groups of base64.
  file.write(fmt::format(R"(<DataArray Name="{}" type="{}"{} format="binary">)", escape_markup(name), type,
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
  constexpr std::uint8_t vtk_line = 3;
  constexpr std::uint8_t vtk_triangle = 5;
  constexpr std::uint8_t vtk_quad = 9;
  constexpr std::uint8_t vtk_polygon = 7;
  std::vector<int> ends = grid.cell_ends;
  for (std::size_t f = 0; grid.cell_ends.empty() && f < row_count(grid.cells); ++f)
    ends.push_back(static_cast<int>(width_of(grid.cells) * (f + 1)));
  const std::size_t faces = ends.size();
  file.write(fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
)",
                         grid.points.shape[0], faces));
  write_data_array(file, "Points", "Float64", 3, grid.points.bytes);
  file.write("</Points>\n<Cells>\n");
  std::vector<std::uint8_t> types(faces);
  for (std::size_t f = 0; f < faces; ++f) {
    const int corners = ends[f] - (f > 0 ? ends[f - 1] : 0);
    types[f] = corners == 2 ? vtk_line : corners == 3 ? vtk_triangle : corners == 4 ? vtk_quad : vtk_polygon;
  }
  write_data_array(file, "connectivity", "Int32", 1, grid.cells.bytes);
  write_data_array(file, "offsets", "Int32", 1, std::as_bytes(std::span(ends)));
  write_data_array(file, "types", "UInt8", 1, std::as_bytes(std::span(types)));
  file.write("</Cells>\n");
  const auto write_arrays = [&](bool on_faces) {
    for (const GridArray& array : arrays) {
      if (array.on_faces != on_faces) continue;
      write_data_array(file, array.name, vtk_type(array.data.type), width_of(array.data), array.data.bytes);
    }
  };
  file.write(!arrays.empty() && arrays[0].name == "uv" ? "<PointData TCoords=\"uv\">\n" : "<PointData>\n");
  write_arrays(false);
  file.write("</PointData>\n<CellData>\n");
  write_arrays(true);
  file.write("</CellData>\n</Piece></UnstructuredGrid>\n</VTKFile>\n");
}

void write_series(SideOutputs& beside, const Scene& scene, const Grid& grid) {
  const std::vector<std::string> names = beside.choose_names([&](const std::string& suffix) {
    const std::string stem = beside.output().stem().string() + suffix;
    std::vector<std::string> list_and_frames{stem + ".pvd"};
    for (std::size_t i = 0; i < scene.frames.size(); ++i)
      list_and_frames.push_back(fmt::format("{}_{:04}.vtu", stem, i));
    return list_and_frames;
  });
  const std::string signature = fmt::format("<!-- {} -->\n", SideOutputs::signature);
  OutputFile& list = beside.add(names[0]);
  list.write("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\"><Collection>\n");
  for (std::size_t i = 0; i < scene.frames.size(); ++i) {
    OutputFile& frame = beside.add(names[i + 1]);
    write_grid(frame, grid, {grid.array_of(scene.frames[i], 0)});
    frame.write(signature);
    list.write(fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", scene.times[i], escape_markup(names[i + 1])));
  }
  list.write("</Collection></VTKFile>\n" + signature);
}

}  // namespace

void write_vtu(OutputFile& file, SideOutputs& beside, const Scene& scene, const Grid& grid) {
  std::vector<GridArray> arrays = grid.arrays;
  if (!scene.frames.empty()) arrays.push_back(grid.array_of(scene.frames.back(), 0));
  write_grid(file, grid, arrays);
  if (!scene.frames.empty()) write_series(beside, scene, grid);
}

}  // namespace subfield
