#include "core/render/frame_memory.hpp"

#include <fmt/core.h>

#include "core/base/threads.hpp"
#include "core/render/film/denoise.hpp"
#include "core/render/film/film.hpp"
#include "core/render/film/film_frame.hpp"
#include "core/render/film/subframes.hpp"
#include "core/render/ray_targets.hpp"
#include "core/render/shadow/shadows.hpp"
#include "core/shade/draw_shading.hpp"

namespace tessera {
namespace {

/// For each pixel of the picture, if all tiles are touched. With one subframe and no denoising, no tile is
/// kept.
double film_bytes(const Snapshot& snapshot) {
  const std::vector<Subframe> subframes = subframes_of(snapshot);
  const bool is_traced = snapshot.image.lighting == LightingMethod::kTraced;
  const bool denoises = is_traced && snapshot.image.denoise;
  if (subframes.size() == 1 && !denoises) return 0;
  const bool has_glass = std::ranges::any_of(snapshot.materials, &Material::is_glass);
  const bool has_gloss = std::ranges::count(snapshot.materials, Shading::kPbr, &Material::shading) > 0;
  // As `Signal` lists them.
  const int guides = is_traced ? 1 + (has_gloss ? 1 : 0) + (has_glass ? 1 : 0) : 0;
  const int signals = (is_traced ? guides + 1 : 0) + (has_glass ? 1 : 0);
  const double tile = static_cast<double>(
      sizeof(FilmLayer) + kTilePixels * (signals * sizeof(SignalPixel) + guides * sizeof(GuidePixel)));
  const ImageSettings& image = snapshot.image;
  const int height = tile_height(subframes[0].samples);
  const double band = static_cast<double>(band_rows(snapshot)) * height;
  const int reach = denoises ? FilmDenoiser::reach(image.quality.has_value()) : 0;
  const int margin = 2 * ((reach + height - 1) / height) * height;
  // The planes of a `NoisyImage` and a second `NoisyLight`, and the network's outputs, for a piece of a band.
  const int floats = !denoises ? 0 : image.quality ? 39 : 19;
  const double piece = std::min((band + 2 * reach) / image.height, 1.0) * std::min(1200.0 / image.width, 1.0);
  return (tile / (kTileWidth * height) + (image.quality ? 12 : 0)) *
             std::min((band + margin) / image.height, 1.0) +
         4 * floats * piece;
}

}  // namespace

std::int64_t frame_bytes(const Snapshot& snapshot, const FrameRequest& request, double covered) {
  constexpr std::size_t kPerInstance = 2 * sizeof(Instance) + sizeof(Draw) + sizeof(DrawShading);
  int picture = 4 + (request.sixteen_bits ? 4 : 0) + (request.light != nullptr ? 16 : 0);
  // The ground, while it is traced.
  if (snapshot.ground) picture += snapshot.ground->reflection > 0 ? 52 : 36;
  for (const FilmChannel& channel : request.channels) picture += 4 * channel_of(channel.pass).components;
  const double per_pixel = picture + (covered > 0 ? covered * film_bytes(snapshot) : 0);
  return static_cast<std::int64_t>(per_pixel * snapshot.image.width * snapshot.image.height) +
         static_cast<std::int64_t>(snapshot.instances.size() * kPerInstance);
}

std::int64_t shadow_bytes(const Snapshot& snapshot) {
  if (snapshot.image.lighting == LightingMethod::kTraced) return 0;
  std::int64_t maps = 0;
  for (const Light& light : snapshot.lights)
    maps += !casts_shadows(light) ? 0 : reach_of(light) == LightReach::kFromAPoint ? 6 : 2;
  return maps * shadow_map_side(snapshot) * shadow_map_side(snapshot) * std::int64_t{sizeof(float)};
}

std::int64_t thread_bytes(const Snapshot& snapshot) { return needs_paths(snapshot) ? 5 << 20 : 1 << 20; }

void require_frame_memory(const Snapshot& snapshot, const FrameRequest& request, double covered) {
  require_memory(frame_bytes(snapshot, request, covered), "",
                 fmt::format("a frame of {}x{}", snapshot.image.width, snapshot.image.height));
}

}  // namespace tessera
