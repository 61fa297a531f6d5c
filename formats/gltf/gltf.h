#pragma once

#include "subfield/formats/attributes/codec.h"

/// glTF 2.0, as JSON (.gltf) and in its binary container (.glb). formats/mesh/codecs.h says what each kind of call
/// does.
namespace subfield {

/// The triangles of the default scene, where its nodes place them. The bytes tell which of the two forms it is.
ParsedMesh parse_gltf(const std::string& name, std::string bytes);
std::vector<Path> gltf_side_files(const std::string& name, std::string bytes);
/// About how many triangles its nodes place, from its JSON alone.
double gltf_face_count(std::string bytes);

/// Of triangles. Either form is one file, with its buffer and its textures inside.
void write_gltf(MeshOutput& output);
void write_glb(MeshOutput& output);

}  // namespace subfield
