#include "core/scene/evaluate/snapshot_at.hpp"

#include <fmt/core.h>

#include "core/base/limits.hpp"
#include "core/math/transform.hpp"
#include "core/scene/evaluate/camera.hpp"
#include "core/scene/evaluate/ground.hpp"
#include "core/scene/evaluate/stage.hpp"
#include "core/scene/figures/figures.hpp"
#include "core/scene/figures/labels.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

Light light_at(const LightTracks& tracks, double frame) {
  Light light = tracks.at(frame);
  light.color *= color_of_temperature(light.temperature);
  if (light.type == LightType::kArea && light.look_at == light.position)
    throw Error(
        tracks.place,
        fmt::format(R"(at frame {}, the light is on its "look_at", so it faces no direction)", frame));
  light.direction =
      unit_or_zero(light.type == LightType::kArea ? light.look_at - light.position : light.direction);
  if (light.direction == Vec3(0)) {
    throw Error(tracks.place, fmt::format("at frame {}, the light's direction is zero", frame));
  }
  // Animated angles may cross.
  light.inner = std::min(light.inner, light.outer);
  return light;
}

std::vector<Light> lights_at(const SceneData& scene, double frame, const Camera& camera) {
  if (!scene.lights) return scene.model_light_count == 0 ? studio_lights(camera) : std::vector<Light>();
  std::vector<Light> lights;
  for (const LightTracks& tracks : *scene.lights) {
    const Light light = light_at(tracks, frame);
    if (light.type != LightType::kStudio) {
      lights.push_back(light);
      continue;
    }
    for (Light& part : studio_lights(camera)) {
      part.color *= light.color;
      part.intensity *= light.intensity;
      lights.push_back(std::move(part));
    }
  }
  return lights;
}

/// A direction that is derived face by face would show the faces in an anisotropic reflection.
void add_missing_tangents(const SceneData& scene, Snapshot& snapshot) {
  scene.tangents->sweep();
  for (Instance& instance : snapshot.instances) {
    const Material& material = snapshot.materials[instance.material];
    const bool is_anisotropic =
        material.anisotropy_strength > 0 || scene.materials[instance.material].animates_anisotropy;
    if (!is_anisotropic || material.shading != Shading::kPbr || !instance.mesh->tangents.empty()) continue;
    const Texture& map =
        material.textures[material.textures[Slot::kAnisotropy] ? Slot::kAnisotropy : Slot::kNormal];
    // The cache's entry lasts only as long as the mesh that is being replaced.
    const std::shared_ptr<const Mesh> bare = instance.mesh;
    instance.mesh = scene.tangents->of(bare).along(map.uses_second_uvs ? UvSet::kSecond : UvSet::kFirst);
  }
}

/// Takes the stage's instances.
Snapshot snapshot_of(Stage& stage, const SceneData& scene, const CameraTracks& camera, double frame) {
  Snapshot snapshot{.image = scene.image, .camera = camera_at(camera, frame, stage)};
  const glm::ivec2 size = picture_size(scene, camera, frame);
  snapshot.image.width = size.x;
  snapshot.image.height = size.y;
  // Blur needs more, which the renderer gives it.
  const bool is_blurred = snapshot.camera.shutter > 0 || snapshot.camera.aperture > 0;
  if (scene.image.lighting == LightingMethod::kTraced && !scene.image.subframes && !scene.image.quality &&
      !is_blurred)
    snapshot.image.subframes = kTracedSubframes;
  snapshot.instances = std::move(stage.instances);
  // They still count for framing, which a fade should not change.
  std::erase_if(snapshot.instances, [](const Instance& instance) { return instance.opacity == 0; });
  snapshot.ground = ground_at(scene, frame);
  if (snapshot.ground && camera.is_framed) keep_in_view(*snapshot.ground, scene, camera);
  snapshot.lights = lights_at(scene, frame, snapshot.camera);
  snapshot.lights.insert(snapshot.lights.end(), stage.lights.begin(), stage.lights.end());
  snapshot.materials.reserve(scene.materials.size());
  for (const MaterialTracks& tracks : scene.materials) snapshot.materials.push_back(tracks.at(frame));
  add_missing_tangents(scene, snapshot);
  return snapshot;
}

}  // namespace

std::vector<Light> studio_lights(const Camera& camera) {
  // `towards` points at the lamp: right, up, and back past the camera.
  const auto lamp = [&](Vec3 towards, double power) {
    return Light{.type = LightType::kDirectional,
                 .intensity = power,
                 .direction = camera.axes * -glm::normalize(towards),
                 .angle = 30};
  };
  // All are white, so that colours stay true, and they sum to just under 1 on the best-lit face, so that
  // a white object keeps its form.
  const Light key = lamp({-0.55, 0.45, 0.72}, 0.55);
  const Light fill = lamp({0.8, -0.05, 0.6}, 0.13);
  const Light rim = lamp({0.55, 0.45, -0.75}, 0.32);
  const Light surround{.type = LightType::kEnvironment, .intensity = 0.24};
  return {key, fill, rim, surround};
}

glm::ivec2 picture_size(const SceneData& scene, const CameraTracks& camera, double frame) {
  const Vec2 usual(scene.image.width, scene.image.height);
  if (!camera.intrinsics || !camera.intrinsics->size) return usual;
  const Vec2 size =
      glm::max(glm::round(camera.intrinsics->size->at(own_frame(frame)) * (usual / camera.layout)), 1.0);
  if (std::max(size.x, size.y) > limits::kImageSide || size.x * size.y > limits::kImagePixels)
    throw Error(camera.place,
                fmt::format("at frame {}, a picture of {}x{} is too large", frame, size.x, size.y));
  return size;
}

Snapshot snapshot_without_figures(const SceneData& scene, const CameraTracks& camera, double frame,
                                  Warnings& warnings) {
  Stage stage = set_stage(scene, frame, warnings);
  return snapshot_of(stage, scene, camera, frame);
}

Snapshot snapshot_at(const SceneData& scene, const CameraTracks& camera, double frame, Warnings& warnings) {
  Stage stage = set_stage(scene, frame, warnings);
  Snapshot snapshot = snapshot_of(stage, scene, camera, frame);
  if (scene.has_arrows) add_arrowheads(scene, snapshot);
  if (!stage.anchors.empty()) place_labels(scene, stage.anchors, snapshot);
  if (!stage.figures.empty()) draw_figures(scene, stage.figures, frame, snapshot);
  return snapshot;
}

}  // namespace tessera
