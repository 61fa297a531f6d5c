#include <algorithm>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <stdexcept>

#include <Eigen/Geometry>
#include <Model/COM/NMR_DLLInterfaces.h>
#include <fmt/format.h>

#include "subfield/formats/cad/3mf/thumbnails.h"
#include "subfield/formats/cad/serving.h"
#include "subfield/formats/image/srgb.h"
#include "subfield/formats/io/names.h"

namespace subfield::cad {
namespace {

using namespace NMR;

/// Any of lib3mf's objects. Each call takes one first, and gives its result through its last argument.
class Object {
 public:
  explicit Object(PLib3MFBase* own) : own_(own, lib3mf_release) {}

  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) const {
    if (function(own_.get(), arguments...) == LIB3MF_OK) return;
    DWORD code = 0;
    LPCSTR message = "";
    lib3mf_getlasterror(own_.get(), &code, &message);
    throw std::runtime_error(fmt::format("it is damaged, or no 3MF file; lib3mf says: {}", message ? message : ""));
  }

  template <class Value, class Function, class... Arguments>
  Value get(Function function, Arguments... arguments) const {
    Value value{};
    call(function, arguments..., &value);
    return value;
  }

  template <class Function, class... Arguments>
  Object part(Function function, Arguments... arguments) const {
    return Object(get<PLib3MFBase*>(function, arguments...));
  }

  template <class Function, class... Arguments>
  std::string text(Function function, Arguments... arguments) const {
    std::string text(get<ULONG>(function, arguments..., nullptr, 0) + 1, '\0');
    get<ULONG>(function, arguments..., text.data(), text.size());
    return text.substr(0, text.find('\0'));
  }

 private:
  std::shared_ptr<PLib3MFBase> own_;
};

Eigen::Affine3d placement_of(const MODELTRANSFORM& transform) {
  Eigen::Affine3d placement;
  placement.affine() = Eigen::Matrix<float, 3, 4, Eigen::RowMajor>::Map(transform.m_fFields[0]).cast<double>();
  return placement;
}

std::array<int, 4> bytes_of(const MODELMESHCOLOR_SRGB& colour) {
  return {colour.m_Red, colour.m_Green, colour.m_Blue, colour.m_Alpha};
}

/// Makes one mesh of all that the file builds.
class BuildReader {
 public:
  explicit BuildReader(Object model) : model_(std::move(model)) {}

  Tessellation read() {
    constexpr std::array<std::pair<const char*, double>, 6> units{
        {{"micron", 1e-3}, {"millimetre", 1}, {"centimetre", 10}, {"inch", 25.4}, {"foot", 304.8}, {"metre", 1e3}}};
    const auto [unit, millimetres] = units.at(model_.get<DWORD>(lib3mf_model_getunit));
    result_.unit = unit;
    const Object items = model_.part(lib3mf_model_getbuilditems);
    while (items.get<BOOL>(lib3mf_builditemiterator_movenext)) {
      const Object item = items.part(lib3mf_builditemiterator_getcurrent);
      add_object(
          item.part(lib3mf_builditem_getobjectresource),
          Eigen::Scaling(millimetres) * placement_of(item.get<MODELTRANSFORM>(lib3mf_builditem_getobjecttransform)),
          "");
    }
    if (result_.triangles.empty()) throw std::runtime_error("it has no surface: what it builds has no triangle");
    if (!has_colours_) result_.colours.clear();
    if (result_.textures.empty()) result_.uvs.clear();
    return std::move(result_);
  }

 private:
  /// One that has no name takes that of the object which it is a component of.
  void add_object(const Object& object, const Eigen::Affine3d& placement, std::string name) {
    constexpr int most_objects = 1'000'000;
    if (++object_count_ > most_objects)
      throw std::runtime_error(fmt::format("it places over {} objects, which is the limit", most_objects));
    if (const std::string own = object.text(lib3mf_object_getnameutf8); !own.empty()) name = own;
    if (object.get<BOOL>(lib3mf_object_ismeshobject)) return add_mesh(object, placement, name);
    for (DWORD i = 0; i < object.get<DWORD>(lib3mf_componentsobject_getcomponentcount); ++i) {
      const Object component = object.part(lib3mf_componentsobject_getcomponent, i);
      add_object(component.part(lib3mf_component_getobjectresource),
                 placement * placement_of(component.get<MODELTRANSFORM>(lib3mf_component_gettransform)), name);
    }
  }

  void add_mesh(const Object& mesh, const Eigen::Affine3d& placement, const std::string& wanted_name) {
    if (mesh.get<DWORD>(lib3mf_meshobject_getbeamcount) > 0) result_.unread = {"the beam lattices"};
    const std::string name = object_names_.unused(wanted_name.empty() ? "object" : wanted_name);
    const int first = static_cast<int>(result_.points.size() / 3);
    for (DWORD v = 0; v < mesh.get<DWORD>(lib3mf_meshobject_getvertexcount); ++v) {
      const auto [x, y, z] = mesh.get<MODELMESHVERTEX>(lib3mf_meshobject_getvertex, v).m_fPosition;
      const Eigen::Vector3d point = placement * Eigen::Vector3d(x, y, z);
      result_.points.insert(result_.points.end(), point.begin(), point.end());
    }
    const Object properties = mesh.part(lib3mf_meshobject_createpropertyhandler);
    const std::array corners = placement.linear().determinant() < 0 ? std::array{0, 2, 1} : std::array{0, 1, 2};
    for (DWORD t = 0; t < mesh.get<DWORD>(lib3mf_meshobject_gettrianglecount); ++t) {
      const auto triangle = mesh.get<MODELMESHTRIANGLE>(lib3mf_meshobject_gettriangle, t);
      for (const int c : corners) result_.triangles.push_back(first + static_cast<int>(triangle.m_nIndices[c]));
      add_look(properties, t, corners, {.object = name});
    }
    if (result_.patch_numbers.size() > max_triangles)
      throw std::runtime_error(fmt::format("it builds over {} triangles, which is the limit", max_triangles));
  }

  void add_look(const Object& properties, DWORD t, const std::array<int, 3>& corners, Patch patch) {
    const auto type = properties.get<eModelPropertyType>(lib3mf_propertyhandler_getpropertytype, t);
    MODELMESH_TRIANGLECOLOR_SRGB colours{};
    std::ranges::fill(colours.m_Colors, MODELMESHCOLOR_SRGB{255, 255, 255, 255});
    MODELMESHTEXTURE2D texture{};
    if (type == MODELPROPERTYTYPE_BASEMATERIALS) {
      DWORD group = 0;
      const auto index = properties.get<DWORD>(lib3mf_propertyhandler_getbasematerial, t, &group);
      take_material(model_.part(lib3mf_model_getbasematerialbyid, group), index, patch);
    } else if (type == MODELPROPERTYTYPE_COLOR) {
      properties.call(lib3mf_propertyhandler_getcolor, t, &colours);
      has_colours_ = true;
    } else if (type == MODELPROPERTYTYPE_TEXCOORD2D) {
      properties.call(lib3mf_propertyhandler_gettexture, t, &texture);
      patch.texture = texture_number(texture.m_nTextureID);
    }
    for (const int c : corners) {
      std::ranges::copy(bytes_of(colours.m_Colors[c]), std::back_inserter(result_.colours));
      result_.uvs.insert(result_.uvs.end(), {texture.m_fU[c], texture.m_fV[c]});
    }
    std::vector<Patch>& patches = result_.model.patches;
    if (patches.empty() || patches.back() != patch) patches.push_back(patch);
    result_.patch_numbers.push_back(static_cast<int>(patches.size()) - 1);
  }

  void take_material(const Object& materials, DWORD index, Patch& patch) {
    MODELMESHCOLOR_SRGB colour{};
    materials.call(lib3mf_basematerial_getdisplaycolor, index, &colour.m_Red, &colour.m_Green, &colour.m_Blue,
                   &colour.m_Alpha);
    const auto [red, green, blue, alpha] = bytes_of(colour);
    patch.colour = {srgb_to_linear(red / 255.0), srgb_to_linear(green / 255.0), srgb_to_linear(blue / 255.0),
                    alpha / 255.0};
    const std::string name = materials.text(lib3mf_basematerial_getnameutf8, index);
    const auto [known, is_new] = materials_.try_emplace({name, patch.colour});
    if (is_new && !name.empty()) known->second = material_names_.unused(name);
    patch.material = known->second;
  }

  int texture_number(DWORD id) {
    const auto [known, is_new] = textures_.try_emplace(id, static_cast<int>(textures_.size()));
    if (!is_new) return known->second;
    const Object image = model_.part(lib3mf_model_gettexture2dbyid, id).part(lib3mf_texture2d_getattachment);
    Texture& texture = result_.textures.emplace_back(Texture{image.text(lib3mf_attachment_getpathutf8), {}});
    texture.bytes.resize(image.get<ULONG64>(lib3mf_attachment_getstreamsize));
    image.call(lib3mf_attachment_writetobuffer, texture.bytes.data(), texture.bytes.size());
    return known->second;
  }

  Object model_;
  Tessellation result_;
  Names object_names_;
  Names material_names_;
  std::map<std::pair<std::string, std::vector<double>>, std::string> materials_;
  std::map<DWORD, int> textures_;
  int object_count_ = 0;
  bool has_colours_ = false;
};

Json read(const Json& request) {
  PLib3MFModel* made = nullptr;
  if (lib3mf_createmodel(&made) != LIB3MF_OK) throw std::bad_alloc();
  const Object model(made);
  const Object reader = model.part(lib3mf_model_queryreader, "3mf");
  Bytes bytes = without_thumbnail(request.get_binary());
  reader.call(lib3mf_reader_readfrombuffer, bytes.data(), bytes.size());
  return BuildReader(model).read();
}

}  // namespace
}  // namespace subfield::cad

int main(int argc, char** argv) { return subfield::cad::serve({argv, argv + argc}, {{"read", subfield::cad::read}}); }
