#include "core/scene/evaluate/ground.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/scene/evaluate/drawn.hpp"
#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/evaluate/stage.hpp"

namespace tessera {
namespace {

/// Every vertex of what moves may be measured at each of these.
std::vector<int> frames_to_measure(const SceneData& scene, const std::vector<bool>& moving) {
  constexpr std::size_t kVertexBudget = 100'000'000;
  std::size_t vertices = 0;
  for (std::size_t i = 0; i < scene.objects.size(); ++i) {
    if (!moving[i] || scene.objects[i].content == kNoIndex) continue;
    for (const Part& part : scene.contents[scene.objects[i].content].parts)
      vertices += part.mesh->vertices.size();
  }
  if (vertices == 0) return {0};
  const int most = static_cast<int>(std::max<std::size_t>(kVertexBudget / vertices, 1));
  return telling_frames(scene, std::min(most, affordable_frames(scene)));
}

/// Framing's outlines will not do for this: they are a little too large, and the objects would hover.
std::optional<double> lowest_point(const SceneData& scene, bool of_hidden) {
  const std::vector<bool> moving = moving_objects(scene);
  double lowest = std::numeric_limits<double>::infinity();
  Warnings ignored;
  for (const int frame : frames_to_measure(scene, moving)) {
    for (const Instance& instance : set_stage(scene, frame, ignored, Cuts::kStill).instances) {
      const MaterialTracks& material = scene.materials[instance.material];
      if (instance.layer != Layer::kWorld || is_scaled_away(instance, material.fixed.draw)) continue;
      if (frame != 0 && !moving[instance.object]) continue;
      if (instance.is_decal || instance.hidden_from.camera != of_hidden) continue;
      const Mesh& mesh = *instance.mesh;
      const double radius = ball_radius_in_world(instance, material, frame);
      if (transform_box(instance.to_world, mesh.bounds).low.y - radius >= lowest) continue;
      for (const std::uint32_t index : drawn_vertices(mesh, material.fixed.draw)) {
        const Vec3 point = mesh.origin + Vec3(mesh.vertices[index].position);
        lowest = std::min(lowest, transform_point(instance.to_world, point).y - radius);
      }
    }
  }
  return std::isfinite(lowest) ? std::optional(lowest) : std::nullopt;
}

}  // namespace

void settle_ground(SceneData& scene) {
  if (!scene.ground || scene.ground->height) return;
  // A flag or a reflector may reach below the product.
  const std::optional<double> lowest = lowest_point(scene, false);
  scene.ground->height = {lowest ? *lowest : lowest_point(scene, true).value_or(0)};
}

std::optional<Ground> ground_at(const SceneData& scene, double frame) {
  if (!scene.ground || scene.ground->visible.at(own_frame(frame)) == 0) return {};
  const GroundTracks& tracks = *scene.ground;

  return Ground{.height = value_at(tracks.height, frame, 0.0),
                .shadow = tracks.shadow.at(frame),
                .reflection = tracks.reflection.at(frame),
                .roughness = tracks.roughness.at(frame),
                .reach = value_at(tracks.reach, frame, Ground().reach)};
}

void keep_in_view(Ground& ground, const SceneData& scene, const CameraTracks& camera) {
  if (scene.ground && !scene.ground->reach) ground.soft_reach = 0.9 * camera.subject_size;
  const double free = camera.fill ? (1 - *camera.fill) / 2 : 0.15;
  ground.margin = glm::clamp(Vec2(free, camera.baseline.value_or(free)), 0.02, 0.25);
}

}  // namespace tessera
