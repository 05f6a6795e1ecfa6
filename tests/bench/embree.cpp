// Races Tessera's ray tracer against Embree's on one thread, with the same rays: those of matt paths through
// the scene in argv[1], and shadow rays between their vertices. Prints millions of rays a second, as JSON.

#include <embree3/rtcore.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <random>

#include "core/base/warnings.hpp"
#include "core/render/context.hpp"
#include "core/render/ray_targets.hpp"
#include "core/scene/scene.hpp"

namespace tessera {
namespace {

/// Along the world's axes, as Tessera's own tree is.
RTCScene embree_scene(RTCDevice device, const DrawList& list) {
  RTCScene scene = rtcNewScene(device);
  rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
  for (std::size_t i = 0; i < list.shadings().size(); ++i) {
    if (!takes_rays(list.shadings()[i])) continue;
    const Mesh& mesh = *list.shadings()[i].mesh;
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    auto* points = static_cast<Float3*>(rtcSetNewGeometryBuffer(
        geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Float3), mesh.vertices.size()));
    const Mat4 move = Mat4(list.view().axes) * list.to_view(i);
    for (const Vertex& vertex : mesh.vertices) *points++ = move * Vec4(vertex.position, 1);
    std::ranges::copy(mesh.triangles, static_cast<Triangle*>(rtcSetNewGeometryBuffer(
                                          geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                          sizeof(Triangle), mesh.triangles.size())));
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
  }
  rtcCommitScene(scene);
  return scene;
}

RTCRay embree_ray(const SceneTree& tree, const Ray& ray) {
  const Float3 origin = tree.from_view * ray.origin, way = tree.from_view * ray.direction;
  return {origin.x, origin.y, origin.z, 0, way.x, way.y, way.z, 0, ray.reach, ~0U, 0, 0};
}

/// Three bounces from each of the camera's rays. A bounce goes back along the ray, give or take a right
/// angle.
std::vector<Ray> bounced_rays(const View& view, const SceneTree& tree, const TraceKernels& kernels) {
  std::mt19937 dice(1);
  std::normal_distribution<float> normal;
  std::vector<Ray> wave, all;
  for (int y = 0; y < view.picture.height(); y += 2) {
    for (int x = 0; x < view.picture.width(); x += 2)
      wave.push_back(
          {.origin = Float3(0),
           .direction = glm::normalize(Vec3((Vec2(x, y) - view.lens.centre) / view.lens.scale, -1))});
  }
  for (int bounce = 0; bounce < 3; ++bounce) {
    std::vector<Hit> hits(wave.size());
    kernels.find_hits(tree, wave, hits);
    std::vector<Ray> next;
    for (std::size_t i = 0; i < wave.size(); ++i) {
      const Float3 aside = glm::normalize(Float3{normal(dice), normal(dice), normal(dice)});
      if (hits[i].instance != kNoInstance)
        next.push_back({.origin = wave[i].origin + wave[i].direction * (0.999F * hits[i].distance),
                        .direction = glm::normalize(aside - wave[i].direction)});
    }
    all.insert(all.end(), next.begin(), next.end());
    wave = std::move(next);
  }
  return all;
}

void race(const char* file) {
  Warnings warnings;
  const Snapshot snapshot = Scene::load(file, {}, warnings).snapshot(0, warnings);
  RenderContext context(best_simd_level());
  const TraceKernels& kernels = context.kernels().trace;
  const DrawList list = context.draw_list(snapshot, camera_view(snapshot));
  const RayTargets targets(list, kernels);
  const std::vector<Ray> rays = bounced_rays(list.view(), targets.tree, kernels);
  std::vector<Ray> shadows;
  for (std::size_t i = 0; i < rays.size(); ++i) {
    const Float3 way = rays[(i + rays.size() / 2) % rays.size()].origin - rays[i].origin;
    shadows.push_back({rays[i].origin, glm::length(way), glm::normalize(way)});
  }
  RTCDevice device = rtcNewDevice("threads=1");
  RTCScene scene = embree_scene(device, list);
  RTCIntersectContext options;
  rtcInitIntersectContext(&options);
  std::vector<Hit> hits(rays.size());
  std::vector<Blockage> blockages(rays.size());
  std::array<double, 2> best{};
  const auto time = [&](double& fastest, const auto& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double, std::micro> taken = std::chrono::steady_clock::now() - start;
    fastest = std::max(fastest, 2 * static_cast<double>(rays.size()) / taken.count());
  };
  for (int run = 0; run < 7; ++run) {
    time(best[0], [&] {
      kernels.find_hits(targets.tree, rays, hits);
      kernels.find_blockages(targets.tree, shadows, blockages);
    });
    time(best[1], [&] {
      for (const Ray& ray : rays) {
        RTCRayHit query{embree_ray(targets.tree, ray), {}};
        query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
        rtcIntersect1(scene, &options, &query);
      }
      for (const Ray& ray : shadows) {
        RTCRay query = embree_ray(targets.tree, ray);
        rtcOccluded1(scene, &options, &query);
      }
    });
  }
  fmt::print(R"({{"tessera": {:.3f}, "embree": {:.3f}}})"
             "\n",
             best[0], best[1]);
  rtcReleaseScene(scene);
  rtcReleaseDevice(device);
}

}  // namespace
}  // namespace tessera

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: embree_race SCENE");
  tessera::race(argv[1]);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
