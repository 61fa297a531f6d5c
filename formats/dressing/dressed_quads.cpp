#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/formats/attributes/asset.h"
#include "subfield/formats/attributes/carrying.h"
#include "subfield/formats/dressing/cad_input.h"
#include "subfield/formats/dressing/choices.h"
#include "subfield/formats/dressing/dressing.h"
#include "subfield/formats/dressing/group_report.h"
#include "subfield/formats/dressing/losses.h"
#include "subfield/formats/gltf/remeshed_asset.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/number_type.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Files have an object or a draw call for each run of faces with the same labels. The first label counts most.
void sort_by_labels(QuadResult& quads, QuadAnchors& anchors, std::span<const std::vector<int>> labels) {
  std::vector<int> order = numbers_below(static_cast<int>(quads.faces.size()));
  for (auto i = std::ssize(labels) - 1; i >= 0; --i)
    std::ranges::stable_sort(order, {}, [&](int q) { return labels[i][anchors.of_quads()[q].face]; });
  anchors.reorder(order);
  quads.faces = gathered(Buffer<Quad>(quads.faces.begin(), quads.faces.end()), order);
  if (!quads.groups.empty()) quads.groups = gathered(quads.groups, order);
  if (!quads.atlas) return;
  Buffer<Complex> uv(quads.atlas->uv.size());
  for (std::size_t corner = 0; corner < uv.size(); ++corner)
    uv[corner] = quads.atlas->uv[4 * order[corner / 4] + corner % 4];
  quads.atlas->uv = std::move(uv);
  quads.atlas->chart = gathered(quads.atlas->chart, order);
}

/// Gives quads all that their input had besides its shape.
class QuadDresser {
 public:
  /// It finds the `anchors` if there are none, and it needs them.
  QuadDresser(const Record& input, const QuadResult& quads, Look& look, std::span<const std::vector<int>> labels,
              std::optional<QuadAnchors>& anchors)
      : input_(input), quads_(quads), look_(look), labels_(labels), halves_(halves_of(quads)), anchors_(anchors) {}

  void dress(Record& record, const Baking& baking, const Observer& observer) {
    dress_.attributes.is_in_millimetres = look_.attributes().is_in_millimetres;
    if (has_tables_to_carry(look_.attributes())) dress_.attributes = carried_to_quads(look_.attributes(), anchors());
    dress_.creases = hard_edges();
    BakePlan plan = plan_for(baking, look_);
    if (quads_.atlas && baking.automatic) add_losses(plan);
    add_materials(plan, quads_.atlas.value_or(Atlas()));
    if (!dress_.attributes.baked_textures.empty() || has_normals(look_.attributes())) add_normals();
    const std::optional<Asset> asset = remeshed();
    put_quad_dress(record, dress_);
    if (asset) put_quad_asset(record, *asset);

    if (quads_.atlas) tell_of_baking(dress_.attributes, quads_.atlas->texture_size, observer);
    if (!lost_.items().empty())
      observer.warn(fmt::format("the new mesh does not keep, of the file: {}", short_list(lost_.items())));
  }

 private:
  static bool has_normals(const MeshAttributes& attributes) {
    return std::ranges::any_of(attributes.tables, [](const auto& table) {
      return table.first.second == "normal" || table.first.second == "smoothing_group";
    });
  }

  // Each of these takes time, and a bare mesh needs none.
  const QuadAnchors& anchors() { return anchors_ ? *anchors_ : anchors_.emplace(quads_, look_.mesh()); }
  const SharedArray<Vec3f>& normals() {
    return normals_.empty() ? normals_ = normals_of_quads(halves_, dress_.creases) : normals_;
  }
  const SharedArray<Vec3f>& source_normals() {
    if (source_normals_.empty())
      source_normals_ = shading_normals(look_.mesh(), look_.attributes(), has(input_, Part::asset));
    return source_normals_;
  }
  MeshAttributes attributes_of_halves() const { return on_halves_of_quads(dress_.attributes, quads_.faces.size()); }

  /// The creases, but for the borders of labels at which the surface does not bend.
  std::vector<VertexPair> hard_edges() {
    const double least_cosine = std::cos(25 * one_degree);
    std::vector<VertexPair> edges = quads_.features.creases;
    if (labels_.empty()) return edges;
    const QuadRings rings = rings_of(quads_);
    const auto face_under = [&](int side) { return anchors().of_quads()[side / 4].face; };
    const auto normal_at = [&](int side) {
      return QuadShape(corners_of(rings.quad(side / 4), quads_.vertices)).normal;
    };
    std::erase_if(edges, [&](const VertexPair& edge) {
      const int left = rings.find_side(edge[0], edge[1]);
      const int right = rings.find_side(edge[1], edge[0]);
      return left >= 0 && right >= 0 && normal_at(left).dot(normal_at(right)) > least_cosine &&
             std::ranges::any_of(labels_,
                                 [&](const auto& of) { return of[face_under(left)] != of[face_under(right)]; });
    });
    return edges;
  }

  /// A model that has textures anyway gets a normal map for less than a bare one does, and a CAD part gets none.
  void add_losses(BakePlan& plan) {
    constexpr double much = 0.5;
    constexpr double some = 0.1;
    const auto has_colours = [](const auto& table) { return table.first.second == "color"; };
    plan.colours = plan.colours || (std::ranges::any_of(dress_.attributes.tables, has_colours) &&
                                    would_lose_colours(look_, anchors(), halves_, attributes_of_halves()));
    const bool is_textured = plan.colours || !look_.slots().empty();
    const bool is_denser = look_.mesh().face_count() > halves_.face_count();
    const auto bends = [&](double share) {
      return share_of_bent_normals(anchors(), source_normals(), normals()) > share;
    };
    plan.normals =
        plan.normals || look_.slots().contains(normal_slot) ||
        (is_textured ? bends(some)
                     : is_denser && !has(input_, Part::cad) && bends(much) && !has_flat_sides_and_edges(look_.mesh()));
  }

  void add_materials(BakePlan plan, const Atlas& atlas) {
    MeshAttributes& attributes = dress_.attributes;
    MeshAttributes of_halves = attributes_of_halves();
    of_halves.library = look_.attributes().library;
    BakeTarget target{halves_, on_halves<Complex>(atlas.uv), atlas.texture_size, atlas.padding,
                      FaceMaterials(of_halves, halves_.face_count())};
    BakeJob job{std::move(plan), {}};
    if (job.plan.colours || job.plan.normals || job.plan.occlusion || !look_.slots().empty()) {
      job.anchors = &anchors();
      job.plan.mixed_materials = materials_over_textures(look_, anchors());
      target.normals = normals();
      if (bakes_normals(job.plan, look_)) job.source_normals = source_normals();
    }
    const MeshAttributes baked = bake(look_, std::move(target), job);
    attributes.textures = baked.textures;
    attributes.baked_textures = baked.baked_textures;
    attributes.colors_are_baked = baked.colors_are_baked;
    attributes.library = without_unbaked_textures(baked);
    label_bare_faces(attributes, static_cast<int>(quads_.faces.size()));
  }

  /// They lie on UVs that the quads do not have.
  std::string without_unbaked_textures(const MeshAttributes& baked) {
    std::vector<Material> materials = parse_mtl(baked.library);
    for (Material& material : materials) {
      std::erase_if(material.statements, [&](const MaterialStatement& statement) {
        if (!statement.names_texture() || baked.baked_textures.contains(statement.value)) return false;
        if (look_.attributes().textures.contains(statement.value)) lost_.add("the textures that are not baked");
        return true;
      });
    }
    return format_mtl(materials);
  }

  void add_normals() {
    std::vector<Vec3f> of_corners(4 * quads_.faces.size());
    for (int h = 0; h < halves_.halfedge_count(); ++h) of_corners[quad_corner_at(h)] = normals()[h];
    dress_.attributes.tables[{Domain::corner, "normal"}] = table_of_floats<3>(of_corners);
  }

  std::optional<Asset> remeshed() {
    std::optional<Asset> asset = get_asset(input_);
    if (asset) {
      std::vector<SurfacePoint> face_anchors;
      for (const SurfacePoint& point : anchors().of_quads()) face_anchors.insert(face_anchors.end(), 2, point);
      MeshAttributes attributes = attributes_of_halves();
      const CornerUVs uv = quads_.atlas ? on_halves<Complex>(quads_.atlas->uv) : Buffer<Complex>();
      if (!uv.empty()) attributes.tables[{Domain::corner, "uv"}] = table_of_uvs(uv);
      add_frames(attributes, halves_, normals(), uv);
      asset =
          remeshed_asset(*asset, look_.attributes().textures, look_.mesh(), get_asset_source(input_, look_.mesh()),
                         {PolygonMesh(halves_, std::move(attributes)), anchors().of_vertices(), face_anchors}, lost_);
    }
    for (const std::string& part : describe_asset(input_)) {
      if (!asset || std::ranges::count(asset->beyond_surface, part) == 0) lost_.add(part);
    }
    return asset;
  }

  const Record& input_;
  const QuadResult& quads_;
  Look& look_;
  std::span<const std::vector<int>> labels_;
  TriangleMesh halves_;
  std::optional<QuadAnchors>& anchors_;
  /// Per corner of the halves, and of the input.
  SharedArray<Vec3f> normals_;
  SharedArray<Vec3f> source_normals_;
  QuadDress dress_;
  Mentions lost_;
};

}  // namespace

Record dressed_quads(const Record& given, QuadOptions options, const Baking& baking, const Observer& observer) {
  if (!options.atlas && (baking.color || baking.normal || baking.occlusion))
    throw InputError("there is nothing to bake into without an atlas");
  const Record input = fine_enough_for(given, options);
  if (!options.exact) options.exact = exact_surface_of(input);
  const Surface surface = get_surface(input);
  const MeshAttributes attributes = get_attributes(input);
  const auto with_labels = [&](std::initializer_list<const char*> kinds) {
    std::vector<std::vector<int>> all = options.labels;
    std::ranges::move(face_labels(attributes, surface.mesh.face_count(), kinds), std::back_inserter(all));
    return all;
  };
  const std::vector<std::vector<int>> labels = with_labels({"object", "group", "material"});
  options.labels = with_labels({"object", "material"});
  for (const std::vector<int>& groups : face_labels(attributes, surface.mesh.face_count(), {"group"}))
    options.groups = groups;

  const auto is_wanted = [&](const MaterialStatement& texture) {
    return options.atlas && (baking.automatic || is_asked_for(texture, baking));
  };
  auto [quads, look] = side_by_side([&] { return make_quads(surface, options, observer.during(0, 0.85)); },
                                    [&] { return Look(surface.mesh, attributes, is_wanted); });
  std::optional<QuadAnchors> anchors;
  if (!labels.empty() || !quads.groups.empty()) {
    anchors.emplace(quads, surface.mesh).keep_in_groups(options.groups, quads.groups);
    sort_by_labels(quads, *anchors, labels);
  }
  Record record;
  put_quad_result(record, quads);
  QuadDresser(input, quads, look, labels, anchors).dress(record, baking, observer);
  report_groups(record, quads, FaceLabels(attributes, "group"), observer);
  return record;
}

}  // namespace subfield
