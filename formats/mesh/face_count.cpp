#include "subfield/formats/mesh/face_count.h"

#include <algorithm>
#include <fstream>
#include <functional>
#include <sstream>

#include "subfield/formats/io/files.h"

namespace subfield {
namespace {

class FileSampler {
 public:
  FileSampler(const Path& path, std::uintmax_t size) : file_(path, std::ios::binary), size_(size) {}

  std::string text_at(std::uintmax_t place) {
    std::string text(window, '\0');
    file_.clear();
    file_.seekg(static_cast<std::streamoff>(place)).read(text.data(), window);
    text.resize(file_.gcount());
    return text;
  }

  /// The sum of `triangles(words)` over the file's lines, from the whole lines of evenly spaced windows.
  double sum_over_lines(const std::function<int(std::istream&)>& triangles) {
    constexpr int samples = 256;
    double sum = 0;
    for (int i = 0; i < samples; ++i) {
      const std::string text = text_at(size_ / samples * i);
      const std::size_t begin = text.find('\n');
      const std::size_t end = text.rfind('\n');
      if (begin == end) continue;
      std::istringstream lines(text.substr(begin + 1, end - begin));
      double found = 0;
      for (std::string line; std::getline(lines, line);) {
        std::istringstream words(line);
        found += triangles(words);
      }
      sum += found / static_cast<double>(end - begin);
    }
    return sum / samples * static_cast<double>(size_);
  }

 private:
  static constexpr std::streamsize window = 2048;

  std::ifstream file_;
  std::uintmax_t size_;
};

bool next_word_is(std::istream& words, std::string_view keyword) {
  std::string word;
  return words >> word && word == keyword;
}

int triangles_of_obj_line(std::istream& words) {
  int corners = 0;
  if (!next_word_is(words, "f")) return 0;
  for (std::string word; words >> word && word[0] != '#';) ++corners;
  return std::max(0, corners - 2);
}

/// The number that follows `keyword` and `skipped` other numbers.
double count_in_header(const std::string& header, std::string_view keyword, int skipped) {
  const std::size_t place = header.find(keyword);
  if (place == std::string::npos) return 0;
  std::istringstream words(header.substr(place + keyword.size()));
  double count = 0;
  for (int i = 0; i <= skipped; ++i) words >> count;
  return words ? count : 0;
}

}  // namespace

double foresee_face_count(const std::filesystem::path& path) {
  constexpr std::uintmax_t stl_header = 84;
  constexpr std::uintmax_t stl_facet = 50;
  constexpr double least_face_bytes = 7;
  std::error_code unreadable;
  const std::uintmax_t size = std::filesystem::file_size(path, unreadable);
  if (unreadable) return 0;
  FileSampler file(path, size);
  const std::string extension = extension_of(path);
  if (extension == ".obj") return file.sum_over_lines(triangles_of_obj_line);
  if (extension == ".stl") {
    const double in_text = file.sum_over_lines([](std::istream& words) { return int{next_word_is(words, "facet")}; });
    const bool is_binary = in_text == 0 && size % stl_facet == stl_header % stl_facet;
    return is_binary ? static_cast<double>(size - stl_header) / stl_facet : in_text;
  }
  const double claimed = extension == ".ply"   ? count_in_header(file.text_at(0), "\nelement face", 0)
                         : extension == ".off" ? count_in_header(file.text_at(0), "OFF", 1)
                                               : 0;
  // It is for the reader to refuse a header that lies.
  return claimed > 0 && claimed * least_face_bytes <= static_cast<double>(size) ? claimed : 0;
}

}  // namespace subfield
