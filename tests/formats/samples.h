#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

namespace subfield {

/// The unit square as two triangles, in each text format of meshes, by extension.
inline const std::map<std::string, std::string>& square_texts() {
  static const std::map<std::string, std::string> texts{
      {".obj", "v 0 0 0\nv 1.0 0 0\nv 0 1 0\nv 1 1 0\nvt 0 0\nf 1 2 3\nf 2/1 -1/1 3/1\n"},
      {".off", "off\n4 2 0\n0 0 0\n1.0 0 0\n0 1 0\n1 1 0\n3 0 1 2\n3 1 3 2\n"},
      {".ply",
       "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 2\n"
       "property list uchar int vertex_indices\nend_header\n0 0 0\n1.0 0 0\n0 1 0\n1 1 0\n3 0 1 2\n3 1 3 2\n"},
      {".stl",
       "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.0 0 0\nvertex 0 1 0\nendloop\nendfacet\n"
       "facet normal nan nan nan\nouter loop\nvertex 1 0 0\nvertex 1 1 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid "
       "a\n"}};
  return texts;
}

/// The square as a binary PLY of mixed types, with a property and an element that are not used.
inline std::string square_binary_ply(bool big_endian) {
  std::string bytes =
      std::string("ply\nformat binary_") + (big_endian ? "big" : "little") +
      "_endian 1.0\nelement vertex 4\nproperty short x\nproperty double y\nproperty uchar red\nproperty float z\n"
      "element face 2\nproperty list int ushort vertex_index\nelement edge 1\nproperty list uchar float "
      "w\nend_header\n";
  const auto put = [&](auto value) {
    const std::string raw(reinterpret_cast<const char*>(&value), sizeof(value));
    bytes += big_endian ? std::string(raw.rbegin(), raw.rend()) : raw;
  };
  for (int v = 0; v < 4; ++v) {
    put(static_cast<std::int16_t>(v % 2));
    put(v < 2 ? 0.0 : 1.0);
    put('r');
    put(0.0F);
  }
  for (const auto& face : {std::initializer_list<std::uint16_t>{0, 1, 2}, {1, 3, 2}}) {
    put(3);
    for (const std::uint16_t v : face) put(v);
  }
  put('\1');
  put(2.5F);
  return bytes;
}

inline std::string square_binary_stl() {
  const std::array<float, 12> first{0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0};
  const std::array<float, 12> second{0, 0, 1, 1, -0.0F, 0, 1, 1, 0, 0, 1, 0};
  std::string bytes = "solid, though binary";
  bytes.resize(84, '\0');
  bytes[80] = 2;
  for (const auto& facet : {first, second})
    bytes.append(reinterpret_cast<const char*>(facet.data()), sizeof(facet)).append(2, '\0');
  return bytes;
}

}  // namespace subfield
