#include "subfield/formats/mesh/face_count.h"

#include <algorithm>
#include <fstream>
#include <functional>
#include <sstream>

#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

/// Looks at a few windows of a file, which may be on the disk or in memory.
struct FileSampler {
  static constexpr std::size_t window = 2048;

  /// The sum of `triangles(line)` over the file's lines, from the whole lines of evenly spaced windows.
  double sum_over_lines(int (*triangles)(std::string_view)) const {
    const std::size_t samples = std::clamp<std::size_t>(size / window, 1, 256);
    double sum = 0;
    for (std::size_t i = 0; i < samples; ++i) {
      const std::string text = window_at(size / samples * i);
      const std::size_t begin = text.find('\n');
      const std::size_t end = text.rfind('\n');
      if (begin == end) continue;
      double found = 0;
      for (const std::string_view line : split(std::string_view(text).substr(begin + 1, end - begin - 1), '\n'))
        found += triangles(trimmed(line));
      sum += found / static_cast<double>(end - begin);
    }
    return sum / static_cast<double>(samples) * static_cast<double>(size);
  }

  std::size_t size;
  std::function<std::string(std::size_t)> window_at;
};

int triangles_of_obj_line(std::string_view line) {
  if (take_word(line) != "f") return 0;
  int corners = 0;
  while (!line.empty() && take_word(line)[0] != '#') ++corners;
  return std::max(0, corners - 2);
}

int triangles_of_stl_line(std::string_view line) { return int{take_word(line) == "facet"}; }

/// The number that follows `keyword` and `skipped` other numbers, past any lines of comment.
double count_in_header(const std::string& header, std::string_view keyword, int skipped) {
  const std::size_t place = header.find(keyword);
  if (place == std::string::npos) return 0;
  std::istringstream words(header.substr(place + keyword.size()));
  for (std::string comment; (words >> std::ws).peek() == '#';) std::getline(words, comment);
  double count = 0;
  for (int i = 0; i <= skipped; ++i) words >> count;
  return words ? count : 0;
}

/// A header counts polygons. A surface has about two triangles to a vertex, so quads show by their vertices.
double triangles_of_header(double vertices, double polygons, std::size_t file_size) {
  constexpr double least_face_bytes = 7;
  // It is for the reader to refuse a header that lies.
  if (!(polygons > 0 && polygons * least_face_bytes <= static_cast<double>(file_size))) return 0;
  const bool has_quads = vertices > 0.8 * polygons && vertices < 1.5 * polygons;
  return has_quads ? 2 * polygons : polygons;
}

double sampled_face_count(const std::string& format, const FileSampler& file) {
  constexpr std::size_t stl_header = 84;
  constexpr std::size_t stl_facet = 50;
  if (format == ".obj") return file.sum_over_lines(triangles_of_obj_line);
  if (format == ".stl") {
    const double in_text = file.sum_over_lines(triangles_of_stl_line);
    const bool is_binary = in_text == 0 && file.size >= stl_header && file.size % stl_facet == stl_header % stl_facet;
    return is_binary ? static_cast<double>(file.size - stl_header) / stl_facet : in_text;
  }
  const std::string header = file.window_at(0);
  if (format == ".ply") {
    return triangles_of_header(count_in_header(header, "\nelement vertex", 0),
                               count_in_header(header, "\nelement face", 0), file.size);
  }
  if (format != ".off") return 0;
  return triangles_of_header(count_in_header(header, "OFF", 0), count_in_header(header, "OFF", 1), file.size);
}

MeshFileSize size_of_record(const Path& path) {
  const Record record = read_record(path, {.scalars_only = true});
  MeshFileSize size;
  for (const auto& [name, dataset] : record.datasets) {
    size.bytes += static_cast<double>(dataset.size() * dataset.number_bytes());
    if (name == "/mesh/faces") size.faces = static_cast<double>(dataset.size()) / 3;
  }
  return size;
}

/// Without the files that it names.
MeshFileSize size_of_file_itself(const Path& path) {
  const std::string format = format_of(path);
  const bool is_gltf = format == ".gltf" || format == ".glb";
  if (format == ".h5") return size_of_record(path);
  require_readable(path);
  if (!is_gltf && !is_gzipped(path)) return {foresee_face_count(path), static_cast<double>(file_size(path))};
  std::string bytes = read_input(path);
  const std::size_t size = bytes.size();
  const auto window_at = [&](std::size_t place) { return bytes.substr(place, FileSampler::window); };
  return {is_gltf ? gltf_face_count(std::move(bytes)) : sampled_face_count(format, {size, window_at}),
          static_cast<double>(size)};
}

}  // namespace

double foresee_face_count(const std::filesystem::path& path) {
  std::error_code unreadable;
  const std::uintmax_t size = std::filesystem::file_size(path, unreadable);
  if (unreadable) return 0;
  if (extension_of(path) == ".h5") return measure_mesh_file(path).faces;
  std::ifstream file(path, std::ios::binary);
  const auto window_at = [&](std::size_t place) {
    std::string text(FileSampler::window, '\0');
    file.clear();
    file.seekg(static_cast<std::streamoff>(place)).read(text.data(), FileSampler::window);
    text.resize(file.gcount());
    return text;
  };
  return sampled_face_count(extension_of(path), {size, window_at});
}

MeshFileSize measure_mesh_file(const std::filesystem::path& path) {
  try {
    MeshFileSize size = size_of_file_itself(path);
    for (const Path& named : side_files_of(path)) size.bytes += static_cast<double>(file_size(named));
    return size;
  } catch (const InputError&) {
    return {};  // The import will tell why.
  }
}

}  // namespace subfield
