#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include <zlib.h>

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

inline std::string gzipped(std::string bytes) {
  constexpr int gzip_window = 16 + MAX_WBITS;
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, gzip_window, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

/// Two quads with all that an OBJ file can give them. Their UVs have a seam between them.
inline const char* const dressed_obj =
    "mtllib dressed.mtl\no sheet\nv 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 2 0 0 0 0 1\nv 0 1 0 0.5 0.5 0.5\nv 1 1 0 1 1 1\n"
    "v 2 1 0 0 0 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\nvn 0 0.6 0.8\ng left part\nusemtl Material #1\ns 1\n"
    "f 1/1/1 2/2/1 5/3/1 4/4/1\ng right\nusemtl plain\nf 2/1/2 3/2/2 6/-2/2 5/-1/2\n";
inline const char* const dressed_mtl =
    "newmtl Material #1\nKd 1 0.5 0\nmap_Kd -s 2 2 1 -clamp on old wood.png\nnewmtl plain\nKd 0 0 1\n";

/// The square as a strip, with properties of its own.
inline const char* const strip_ply =
    "ply\nformat ascii 1.0\ncomment group_name a\nelement vertex 4\nproperty float x\nproperty float y\nproperty float "
    "z\n"
    "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty int64 id\nproperty list uchar short pair\n"
    "element tristrips 1\nproperty list int int vertex_indices\nend_header\n0 0 0 1 2 3 9007199254740993 2 1 2\n"
    "1 0 0 4 5 6 -1 2 3 4\n0 1 0 7 8 9 0 2 5 6\n1 1 0 10 11 12 1 2 7 8\n5 0 1 2 3 -1\n";

/// The square as a strip of interleaved positions and UVs, with a sparse accessor, under a node that mirrors it.
inline const char* const square_gltf = R"({"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],
"nodes":[{"children":[1],"scale":[-1,1,1]},{"mesh":0,"translation":[0,0,2]}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1},"indices":2,"mode":5,"material":0}]}],
"materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}}],"textures":[{"source":0}],"images":[{"bufferView":1}],
"accessors":[{"bufferView":0,"componentType":5121,"count":4,"type":"VEC3",
"sparse":{"count":1,"indices":{"bufferView":1,"byteOffset":3,"componentType":5121},"values":{"bufferView":1,"byteOffset":4}}},
{"bufferView":0,"byteOffset":4,"componentType":5121,"normalized":true,"count":4,"type":"VEC2"},
{"bufferView":1,"componentType":5121,"count":4,"type":"SCALAR"}],
"bufferViews":[{"buffer":0,"byteLength":32,"byteStride":8},{"buffer":0,"byteOffset":32,"byteLength":7}],
"buffers":[{"byteLength":39,"uri":"data:application/octet-stream;base64,AAAAAAD/AAABAAAA//8AAAABAAAAAAAACQkJAP8AAAAAAQIDAQEA"}]})";

/// A triangle that a morph target at half its weight lifts, and whose skin follows two joints by 0.2 and 0.8. Its own
/// node has a scale that must not count. A second node shows it unskinned in three instances.
inline const char* const rigged_gltf = R"({"asset":{"version":"2.0"},"scenes":[{"nodes":[0,1,3]}],
"nodes":[{"mesh":0,"skin":0,"scale":[9,9,9]},{"children":[2],"translation":[5,0,0]},{"translation":[0,10,0]},
{"mesh":0,"weights":[0],"scale":[2,2,2],"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":4}}}}],
"skins":[{"joints":[1,2]}],
"meshes":[{"weights":[0.5],"primitives":[{"attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":2},"targets":[{"POSITION":3}]}]}],
"accessors":[{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"},
{"bufferView":0,"byteOffset":36,"componentType":5121,"count":3,"type":"VEC4"},
{"bufferView":0,"byteOffset":48,"componentType":5121,"normalized":true,"count":3,"type":"VEC4"},
{"bufferView":0,"byteOffset":60,"componentType":5126,"count":3,"type":"VEC3"},
{"bufferView":0,"byteOffset":36,"componentType":5121,"count":3,"type":"VEC3"}],
"bufferViews":[{"buffer":0,"byteLength":96}],
"buffers":[{"byteLength":96,"uri":"data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAAAAEAAAABAAAAAQAAM8wAADPMAAAzzAAAAAAAAAAAAAAAAIA/AAAAAAAAAAAAAIA/AAAAAAAAAAAAAIA/"}]})";

}  // namespace subfield
