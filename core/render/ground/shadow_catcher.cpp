#include "core/render/ground/shadow_catcher.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <optional>

#include "core/environment/radiance_map.hpp"
#include "core/render/film/subframes.hpp"
#include "core/render/ground/ground_sky.hpp"
#include "core/render/ground/ground_tracer.hpp"
#include "core/render/lights.hpp"
#include "core/render/ray_targets.hpp"

namespace tessera {
namespace {

/// All that the rays of one time and one point of the lens meet.
struct GroundMoment {
  GroundMoment(Snapshot snapshot, const Subframe& subframe, bool is_direct, bool is_deep,
               RenderContext& context, ShadowCache& cache)
      : now(std::move(snapshot)),
        list(context.draw_list(now, camera_view(now, subframe), is_deep)),
        shadows(is_direct ? cache.shadows_of(now, context) : std::vector<Shadow>()),
        lighting(lighting_in(list.view(), now.lights,
                             is_direct ? LightingMethod::kDirect : LightingMethod::kTraced, shadows,
                             context.panoramas())),
        skies(is_direct ? std::vector<Sky>() : skies_of(lighting, context)),
        targets(list, context.kernels().trace) {}

  Snapshot now;
  DrawList list;
  std::vector<Shadow> shadows;
  Lighting lighting;
  std::vector<Sky> skies;
  RayTargets targets;
};

float darkness_of(const Float4& light) { return 1 - std::min({light.r, light.g, light.b}); }

/// A sky's shadow never quite ends, so its faint tail is cut: in a framed picture, all that is as faint as
/// what reaches the edge. Its outline then keeps its own shape.
void cut_tail(FloatImage& reaching, const Ground& ground, bool has_lamps) {
  const auto row = [&](int y) {
    return std::span(
        reinterpret_cast<Float4*>(reaching.values.data()) + static_cast<std::size_t>(y) * reaching.width,
        reaching.width);
  };
  float tail = 0;
  if (ground.margin != Vec2(0)) {
    for (int y = 0; y < reaching.height; ++y)
      tail = std::max({tail, darkness_of(row(y).front()), darkness_of(row(y).back())});
    for (const Float4& light : row(reaching.height - 1)) tail = std::max(tail, darkness_of(light));
  }
  // A darker one is a lamp's, which fades out toward an oval around the foot of the picture instead.
  const float oval = has_lamps ? glm::smoothstep(0.2F, 0.45F, tail) : 0;
  tail = std::min(tail, 0.25F) * (1 - oval);
  const auto left_by_oval = [&](const Float4& light, int y) {
    if (oval == 0) return 1.0F;
    const Float2 at =
        Float2(&light - row(y).data(), y) / Float2(reaching.width, reaching.height) - Float2(0.5F, 0.65F);
    return 1 - oval * glm::smoothstep(0.4F, 1.0F, glm::length(at / Float2(0.5F, at.y > 0 ? 0.35F : 0.65F)));
  };
  tbb::parallel_for(0, reaching.height, [&](int y) {
    for (Float4& light : row(y)) {
      const float darkness = darkness_of(light), left = (darkness - tail) / (1 - tail);
      const float kept = left < 0.004F ? 0 : left / darkness * glm::smoothstep(0.0F, 0.06F + tail, left);
      light = 1.0F - glm::max(1.0F - light, 0.0F) *
                         (kept * left_by_oval(light, y) * static_cast<float>(ground.shadow));
    }
  });
}

}  // namespace

ShadowCatcher::ShadowCatcher(const Snapshot& snapshot, const Ground& ground, const FrameRequest& request,
                             RenderContext& context, ShadowCache& shadows, std::int64_t& rays)
    : snapshot_(snapshot), ground_(ground), request_(request), view_(camera_view(snapshot)) {
  const Lighting lighting =
      lighting_in(view_, snapshot.lights, LightingMethod::kTraced, {}, context.panoramas());
  const std::vector<Sky> skies = skies_of(lighting, context);
  sky_ = ground_sky(lighting, skies, view_.axes);
  has_sun_ = has_sun(skies);

  reaching_ = trace(false, context, shadows, rays);
  cut_tail(reaching_, ground, has_sun_ || std::ranges::any_of(snapshot.lights, [](const Light& light) {
                                return reach_of(light) != LightReach::kAllAround;
                              }));
  if (ground.reflection > 0) mirrored_ = trace(true, context, shadows, rays);
}

FloatImage ShadowCatcher::trace(bool is_mirrored, RenderContext& context, ShadowCache& shadows,
                                std::int64_t& rays) const {
  const bool is_direct = is_mirrored && snapshot_.image.lighting == LightingMethod::kDirect;
  const float white = is_mirrored ? static_cast<float>(exact::exp2(-snapshot_.image.exposure)) : 1;
  const bool is_blurred = snapshot_.camera.aperture > 0 || (snapshot_.camera.shutter > 0 && snapshot_.nearby);
  const std::vector<Subframe> subframes = spread_subframes(snapshot_, GroundRay::kMost);
  std::optional<GroundMoment> moment;
  const auto with_scene = [&](int number, const auto& trace) {
    const Subframe subframe{subframes[number].delay, subframes[number].on_lens};
    if (!moment || is_blurred)
      moment.emplace(subframe.delay == 0 ? snapshot_ : snapshot_.nearby(subframe.delay), subframe, is_direct,
                     request_.is_deep(), context, shadows);
    TracedScene scene = moment->targets.scene(moment->list, moment->lighting, context.kernels());
    const std::vector<EmitterSample> emitter_samples =
        is_mirrored && !is_direct ? moment->targets.emitters.samples(number) : std::vector<EmitterSample>();
    scene.skies = moment->skies;
    scene.emitter_samples = emitter_samples;
    scene.is_traced = !is_direct;
    // A reflection is faint, so its later bounces would not show.
    scene.bounces = is_direct ? kDirectBounces : std::min(snapshot_.image.bounces, 8);
    scene.white = white;
    if (is_mirrored) scene.most_light = 4 * white;
    scene.is_mirrored = is_mirrored;
    scene.around_eye = {};
    scene.subframe = number;
    scene.subframes = 8;
    scene.ground = plane_in(moment->list.view());
    if (moment->now.ground)
      scene.ground->level += static_cast<float>((moment->now.ground->height - ground_.height) * scene.unit);
    trace(scene, moment->list.view().lens);
  };
  return trace_ground(view_.picture, is_mirrored, white, with_scene, context, rays);
}

GroundPlane ShadowCatcher::plane_in(const View& view) const {
  const auto length = [&](double in_world) {
    return static_cast<float>(std::clamp(in_world * view.unit, -1e15, 1e15));
  };
  const bool is_seen_from_above =
      view_.lens.orthographic ? view_.axes[2].y > 0 : view_.eye.y > ground_.height;
  return {.up = view.turn({0, 1, 0}),
          .level = length(ground_.height - view.eye.y),
          .shadow = static_cast<float>(ground_.shadow),
          .roughness = static_cast<float>(ground_.roughness),
          .reach = length(ground_.reach),
          .sky_reach = length(has_sun_ ? Ground().soft_reach : ground_.soft_reach),
          .sky = &sky_,
          .seen = reaching_.values.empty() || !is_seen_from_above ? nullptr : &reaching_,
          .to_clip = view_.lens.to_clip() * view_.from_view(view),
          .is_all_seen = ground_.margin != Vec2(0) && view_.axes[2].y > 0.05};
}

ShadowCatcher::Layers ShadowCatcher::layers_at(int x, int y) const {
  const std::size_t pixel = static_cast<std::size_t>(y) * reaching_.width + x;
  Float3 light = texels_of(reaching_)[pixel];
  const Float4 mirror = mirrored_.values.empty() ? Float4(0, 0, 0, 1) : texels_of(mirrored_)[pixel];
  if (light == Float3(1) && mirror.a > 0.998F) return {};

  float fade = 1;
  const Float2 size(reaching_.width, reaching_.height),
      to_edge = glm::min(Float2(x, y), size - Float2(x + 1, y + 1)) / size;
  for (int axis = 0; axis < 2; ++axis) {
    if (ground_.margin[axis] > 0)
      fade *= glm::smoothstep(0.0F, static_cast<float>(ground_.margin[axis]), to_edge[axis]);
  }
  light = 1.0F - (1.0F - light) * fade;
  Layers layers{.lit = Float4(Float3(mirror), 1 - mirror.a) * (static_cast<float>(ground_.reflection) * fade),
                .shadow = 1 - static_cast<float>(luminance(light))};
  const Color& background = snapshot_.image.background;
  if (background.a < 1 && request_.light == nullptr) {
    // Browsers blend a cut-out in sRGB's own values. This is the black that then gives the same grey on
    // white.
    layers.unlit.a = 1 - static_cast<float>(linear_to_srgb(1 - layers.shadow));
  } else {
    // What tinted glass lets through beyond its grey share cannot be alpha.
    const float grey = std::min({light.r, light.g, light.b});
    layers.unlit = {(light - grey) * Float3(premultiplied(background)), 1 - grey};
  }
  layers.unlit *= 1 - layers.lit.a;
  return layers;
}

float ShadowCatcher::passing(int x, int y) const {
  const Layers layers = layers_at(x, y);
  return 1 - layers.lit.a - layers.unlit.a;
}

void ShadowCatcher::add_to(FilmTile& tile, int subframes) const {
  for (int y = tile.area.top; y < tile.area.bottom; ++y) {
    for (int x = tile.area.left; x < tile.area.right; ++x) {
      const Layers layers = layers_at(x, y);
      if (layers.lit.a == 0 && layers.unlit.a == 0) continue;
      const int offset = (y - tile.area.top) * kTileStride + x - tile.area.left;
      const float open = std::max(
          static_cast<float>(subframes) - (tile.before_ground.empty() ? 0 : tile.before_ground[offset]),
          0.0F);
      if (layers.lit.a > 0) tile.layer(true).sums[offset] += layers.lit * open;
      tile.layer(false).sums[offset] += layers.unlit * open;
      for (FilmChannel& channel : request_.channels) {
        if (channel.pass == Pass::kShadow)
          channel.image.values[static_cast<std::size_t>(y) * reaching_.width + x] = layers.shadow * open;
      }
    }
  }
}

}  // namespace tessera
