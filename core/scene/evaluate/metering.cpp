#include "core/scene/evaluate/metering.hpp"

#include <algorithm>

#include "core/math/elementary.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/evaluate/snapshot_at.hpp"

namespace tessera {
namespace {

/// In pixels. A zone's mean has little noise.
constexpr int kZone = 6;

/// What is lit, with all else out of sight.
Snapshot metered_view(const SceneData& scene, int frame) {
  constexpr double kZones = 200;
  Warnings ignored;
  Snapshot snapshot = snapshot_without_figures(scene, scene.camera, frame, ignored);
  const ImageSettings own = snapshot.image;
  const double aspect = own.width * own.pixel_aspect / own.height;
  const glm::ivec2 size =
      kZone * glm::ivec2(glm::clamp(glm::round(Vec2(std::sqrt(kZones * aspect), std::sqrt(kZones / aspect))),
                                    1.0, kZones));
  snapshot.image = {.width = size.x,
                    .height = size.y,
                    .background = Color(0),
                    .pixel_aspect = aspect * size.y / size.x,
                    .lighting = own.lighting,
                    .subframes = 1,
                    .denoise = false,
                    .bounces = own.bounces};
  if (own.lighting == LightingMethod::kTraced) {
    snapshot.image.quality = Quality::kDraft;
    snapshot.image.subframes = 8;
  }
  snapshot.camera.aperture = 0;
  snapshot.ground.reset();
  for (Instance& instance : snapshot.instances)
    instance.hidden_from.camera |=
        instance.layer != Layer::kWorld || snapshot.materials[instance.material].shading == Shading::kUnlit;
  for (Material& material : snapshot.materials) material.line_color = Color(0);
  return snapshot;
}

/// As a photographer holds up a grey card: it shows the light that falls on things, whatever their colours.
Snapshot painted_grey(Snapshot snapshot) {
  for (Light& light : snapshot.lights) light.visible = false;
  for (Material& material : snapshot.materials) {
    if (material.is_glass() || material.shading == Shading::kUnlit) continue;
    material.color = Color(Vec3(0.5), material.color.a);
    material.is_plain_color = true;
    material.back_color.reset();
    material.sheen_color = material.specular = Vec3(0);
    material.metallic = material.iridescence = 0;
  }
  return snapshot;
}

class Meter {
 public:
  void add(const Snapshot& snapshot, Renderer& renderer) {
    Image unwanted;
    FloatImage light;
    renderer.render(snapshot, unwanted, {.light = &light});
    for (int top = 0; top < light.height; top += kZone) {
      for (int left = 0; left < light.width; left += kZone) {
        Vec4 sum(0);
        for (int k = 0; k < kZone * kZone; ++k) {
          const float* pixel =
              &light.values[std::size_t{4} * ((top + k / kZone) * light.width + left + k % kZone)];
          sum += Vec4(pixel[0], pixel[1], pixel[2], pixel[3]);
        }
        if (sum.a > 0.01 && luminance(sum) > 0) zones_.emplace_back(Vec3(sum) / sum.a, sum.a);
      }
    }
  }

  struct Reading {
    /// The mean of the logarithms, and the mean colour with a luminance of 1.
    double stops = 0;
    Vec3 color{0};
  };

  /// Leaves out the darkest corners, and lamps and windows. Nothing if nothing is lit.
  std::optional<Reading> read() {
    std::ranges::stable_sort(zones_, {}, [](const Vec4& zone) { return luminance(zone); });
    double total = 0, before = 0, counted = 0;
    for (const Vec4& zone : zones_) total += zone.a;
    Reading reading;
    for (const Vec4& zone : zones_) {
      const double weight =
          std::max(std::min(before + zone.a, 0.95 * total) - std::max(before, 0.2 * total), 0.0);
      before += zone.a;
      counted += weight;
      reading.stops += weight * exact::log2(luminance(zone));
      reading.color += Vec3(zone) * (weight / luminance(zone));
    }
    if (counted == 0) return {};
    return Reading{reading.stops / counted, reading.color / counted};
  }

 private:
  /// Light, and the area that it covers.
  std::vector<Vec4> zones_;
};

}  // namespace

void meter_light(SceneData& scene, SimdLevel level) {
  constexpr std::size_t kMostFrames = 6;
  if (!scene.meters_exposure && !scene.meters_white) return;
  const std::vector<int> frames = telling_frames(scene, 64);
  const std::size_t count = std::min(frames.size(), kMostFrames);
  Renderer renderer(level);
  Meter reflected, incident;
  for (std::size_t i = 0; i < count; ++i) {
    const Snapshot snapshot = metered_view(scene, frames[(2 * i + 1) * frames.size() / (2 * count)]);
    if (scene.meters_exposure) reflected.add(snapshot, renderer);
    incident.add(painted_grey(snapshot), renderer);
  }
  const auto seen = reflected.read(), grey = incident.read();
  if (scene.meters_white && grey) {
    // Light of a pure colour is meant to show.
    const Vec3 color = glm::max(grey->color, 0.2);
    scene.image.white_balance = luminance(color) / color;
  }
  // Halfway between making all things grey and showing each as light as it is.
  if (seen) {
    const double by_reflected = exact::log2(0.24) - seen->stops;
    scene.image.exposure =
        std::clamp(grey ? (by_reflected + exact::log2(0.5) - grey->stops) / 2 : by_reflected, -64.0, 64.0);
  }
}

}  // namespace tessera
