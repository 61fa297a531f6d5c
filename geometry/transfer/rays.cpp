#include "subfield/geometry/transfer/rays.h"

#include <algorithm>
#include <cstring>
#include <new>

#include <dlfcn.h>
#include <embree3/rtcore.h>
#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

void* embree_symbol(const char* name) {
  static void* const library = dlopen(SUBFIELD_EMBREE_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
  void* symbol = library != nullptr ? dlsym(library, name) : nullptr;
  if (symbol == nullptr)
    throw Error(fmt::format("baking needs Embree, and {} could not be loaded; install it, or turn `bake` off",
                            SUBFIELD_EMBREE_LIBRARY));
  return symbol;
}

#define SUBFIELD_EMBREE(name) reinterpret_cast<decltype(&(name))>(embree_symbol(#name))

struct FilteredContext : RTCIntersectContext {
  const std::function<bool(int)>* accepts;
};

void filter_hit(const RTCFilterFunctionNArguments* arguments) {
  const auto face = static_cast<int>(RTCHitN_primID(arguments->hit, arguments->N, 0));
  if (!(*static_cast<const FilteredContext*>(arguments->context)->accepts)(face)) arguments->valid[0] = 0;
}

}  // namespace

struct RayScene::State {
  /// The scene is centred and of size 1, so that single precision serves any mesh.
  RTCRay ray_of(const Vec3& origin, const Vec3& direction, double length) const {
    const Eigen::Vector3f from = ((origin - centre) * scale).cast<float>();
    const Eigen::Vector3f way = direction.cast<float>();
    return {from.x(), from.y(), from.z(), 0, way.x(), way.y(), way.z(), 0, static_cast<float>(length * scale),
            ~0U,      0,        0};
  }

  Vec3 centre;
  double scale = 1;
  std::unique_ptr<RTCDeviceTy, decltype(&rtcReleaseDevice)> device{SUBFIELD_EMBREE(rtcNewDevice)(nullptr),
                                                                   SUBFIELD_EMBREE(rtcReleaseDevice)};
  std::unique_ptr<RTCSceneTy, decltype(&rtcReleaseScene)> scene{nullptr, SUBFIELD_EMBREE(rtcReleaseScene)};
  decltype(&rtcIntersect1) intersect = SUBFIELD_EMBREE(rtcIntersect1);
  decltype(&rtcOccluded1) occluded = SUBFIELD_EMBREE(rtcOccluded1);
};

RayScene::RayScene(const TriangleMesh& mesh) : state_(std::make_unique<State>()) {
  RTCDevice device = state_->device.get();
  const auto require_success = [&] {
    const RTCError error = SUBFIELD_EMBREE(rtcGetDeviceError)(device);
    if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (error != RTC_ERROR_NONE) throw Error(fmt::format("Embree failed with its error {}", static_cast<int>(error)));
  };
  require_success();
  const Eigen::AlignedBox3d box = bounding_box(mesh.positions());
  state_->centre = box.center();
  state_->scale = 1 / box.diagonal().norm();

  const std::unique_ptr<RTCGeometryTy, decltype(&rtcReleaseGeometry)> geometry(
      SUBFIELD_EMBREE(rtcNewGeometry)(device, RTC_GEOMETRY_TYPE_TRIANGLE), SUBFIELD_EMBREE(rtcReleaseGeometry));
  const auto new_buffer = SUBFIELD_EMBREE(rtcSetNewGeometryBuffer);
  auto* points = static_cast<Eigen::Vector3f*>(new_buffer(geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                          sizeof(Eigen::Vector3f), mesh.vertex_count()));
  void* faces = new_buffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, sizeof(Face), mesh.face_count());
  require_success();
  std::ranges::transform(mesh.positions(), points, [&](const Vec3& position) -> Eigen::Vector3f {
    return ((position - state_->centre) * state_->scale).cast<float>();
  });
  std::memcpy(faces, mesh.faces().data(), mesh.faces().size() * sizeof(Face));
  SUBFIELD_EMBREE(rtcCommitGeometry)(geometry.get());

  state_->scene.reset(SUBFIELD_EMBREE(rtcNewScene)(device));
  RTCScene scene = state_->scene.get();
  SUBFIELD_EMBREE(rtcSetSceneFlags)
  (scene, RTC_SCENE_FLAG_ROBUST | RTC_SCENE_FLAG_COMPACT | RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION);
  SUBFIELD_EMBREE(rtcSetSceneBuildQuality)(scene, RTC_BUILD_QUALITY_LOW);
  SUBFIELD_EMBREE(rtcAttachGeometry)(scene, geometry.get());
  SUBFIELD_EMBREE(rtcCommitScene)(scene);
  require_success();
}

RayScene::~RayScene() = default;

std::optional<SurfacePoint> RayScene::nearest_along(const Vec3& origin, const Vec3& direction, double reach,
                                                    const std::function<bool(int)>& accepts) const {
  const double overlap = 1e-5 / state_->scale;  // The origin may lie on a face.
  FilteredContext context{{}, &accepts};
  rtcInitIntersectContext(&context);
  context.filter = filter_hit;
  std::optional<SurfacePoint> nearest;
  for (const Vec3& way : {direction, Vec3(-direction)}) {
    RTCRayHit cast{state_->ray_of(origin - overlap * way, way, reach + overlap), {}};
    cast.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    state_->intersect(state_->scene.get(), &context, &cast);
    if (cast.hit.geomID == RTC_INVALID_GEOMETRY_ID) continue;
    nearest = {static_cast<int>(cast.hit.primID), cast.hit.u, cast.hit.v};
    reach = std::abs(cast.ray.tfar / state_->scale - overlap);
  }
  return nearest;
}

bool RayScene::is_blocked(const Vec3& origin, const Vec3& direction, double reach) const {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  RTCRay ray = state_->ray_of(origin, direction, reach);
  state_->occluded(state_->scene.get(), &context, &ray);
  return ray.tfar < 0;
}

}  // namespace subfield
