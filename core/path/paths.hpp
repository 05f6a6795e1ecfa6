#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/base/radix_sort.hpp"
#include "core/path/emitters.hpp"
#include "core/path/ground.hpp"
#include "core/path/lamp_tree.hpp"
#include "core/path/light_cache.hpp"
#include "core/path/media.hpp"
#include "core/path/portals.hpp"
#include "core/path/subframe_sums.hpp"
#include "core/shade/kernels.hpp"
#include "core/trace/kernels.hpp"

namespace tessera {

/// An environment as rays see it.
struct Sky {
  Float3 power;
  FloatMat4 from_view;
  const FloatImage* panorama;
  const Importance* importance;
};

/// All that the paths of one subframe meet, in view space. An instance of the tree is the draw of that index.
struct TracedScene {
  const SceneTree& tree;
  std::span<const DrawShading> surfaces;
  const Emitters& emitters;
  const Lighting& lighting;
  /// The lighting's environments, and its built-in studio.
  std::span<const Sky> skies;
  std::span<const EmitterSample> emitter_samples;
  TraceKernels trace;
  ShadeKernels shading;
  /// View space's length of a world unit.
  double unit = 1;
  /// If not, paths only pass through glass, draw no random numbers, and end in direct light.
  bool is_traced = true;
  int bounces = 0;
  /// If finite, indirect light is kept from making fireflies, at the cost of a little bias: no path may bring
  /// more than this, and what follows a rough bounce is taken to be rough too.
  float most_light = std::numeric_limits<float>::infinity();
  /// The radiance that the picture shows as white.
  float white = 1;
  bool shows_sky = false;
  std::optional<GroundPlane> ground{};
  /// Whether the paths start in the ground's mirror, and not at the camera.
  bool is_mirrored = false;
  /// The solids that the eye is in, from the outermost.
  std::span<const std::int32_t> around_eye{};
  bool solids_may_touch = false;
  /// Whether the shadow rays of skies and glowing faces pass panes, as those of lamps pass all glass.
  bool sees_through_panes = false;

  int subframe = 0;
  /// The samples of so many subframes in a row fill each other's gaps.
  int subframes = 1;

  // These are for `quality`, and each may be missing.
  const LampTree* lamp_tree = nullptr;
  PortalView portals{};
  const LightCache* cache = nullptr;
  CellGrid grid{};
  /// A path ends in the cache once its cone is so many cells wide.
  float cache_blur = 0;

  bool lets_shadow_rays_through(const DrawShading& solid) const {
    return sees_through_panes && solid.bound->is_pane;
  }
};

/// What a path's `flags` hold beside its signal, in the low three bits, and its bounces, from bit 9 up.
enum PathFlag : std::int32_t {
  kSignalBits = 7,
  /// It has met only mirrors and smooth glass, so it shows a sharp picture.
  kSharp = 1 << 3,
  /// It has only passed through things, so it ends on the background.
  kStraight = 1 << 4,
  /// Of a shadow ray: its light passes solid glass.
  kPassesSolids = 1 << 5,
  /// 0 for white light. After dispersion, 1 to 3 for red, green or blue.
  kOneChannel = 1 << 6,
  kChannelBits = 3 << 6,
  /// Its last bounce was diffuse.
  kMatt = 1 << 8,
  /// Of a shadow ray: solid glass bends its light aside, the more the flatter it comes in.
  kBendsAside = kMatt,
  kOneBounce = 1 << 9,
};

/// A path on its way along a ray. Sixteen words, for four vector loads.
struct Path {
  /// What light that it finds is multiplied by. Of a shadow ray, the light itself.
  Float3 throughput;
  /// π times the density with which its direction was drawn, or 0 if no light was sampled to compete with it.
  float density = 0;
  Float3 direction{0};
  /// How far it has come since that. Of a shadow ray, how far it has to go.
  float length = 0;
  /// The ray's cone, which picks a texture's level (Akenine-Möller and others, "Ray Tracing Gems", chapter
  /// 20).
  float width = 0;
  float spread = 0;
  /// A weaker throughput plays Russian roulette.
  float cutoff = 0;
  /// The least roughness of what it meets.
  float blur = 0;
  /// The pixel's coverage over the throughput that it started with. It scales what the path adds to a guide.
  float per_start = 0;
  std::int32_t pixel = 0;
  std::int32_t flags = 0;
  /// Its stack of media. Below `kNoInstance`, the fading object: see `fade_mark`.
  std::int32_t medium = kNoInstance;
};
static_assert(sizeof(Path) == 64);

/// Light that reaches a pixel unless its ray is blocked.
struct PendingLight {
  Float3 diffuse;
  Float3 glossy;
  std::int32_t pixel;
  /// The diffuse light's signal, `kPassesSolids` and `kBendsAside`.
  std::int32_t flags;
  std::int32_t glossy_signal;
};

/// Rays, each with what it carries.
template <class Load>
struct RayQueue {
  std::vector<Ray> rays;
  std::vector<Load> loads;

  [[gnu::always_inline]] void add(const Ray& ray, const Load& load) {
    rays.push_back(ray);
    loads.push_back(load);
  }
  void clear() {
    rays.clear();
    loads.clear();
  }
};

/// The memory with which one thread follows the paths of one tile after another.
struct PathTile {
  Rect area;
  SubframeSums sums;
  std::int64_t rays = 0;

  /// How many waves came before, which picks the random numbers.
  int step = 0;
  RayQueue<Path> wave, next;
  RayQueue<PendingLight> shadows;
  /// Shadow rays that met something translucent.
  RayQueue<Path> transmittance_rays;
  std::vector<Hit> hits;
  std::vector<Blockage> blockages;
  std::vector<KeyedIndex> order;
  FragmentBatch batch;
  MediaStacks media;
  /// For rays that are needed in the middle of a wave.
  std::unique_ptr<PathTile> aside;

  /// In the first pass, pixel i is the probe `first_probe` + i, and a path ends as a new probe.
  bool is_probing = false;
  std::int32_t first_probe = 0;
  std::vector<Probe> probes;
  /// Its paths that found the sky. Each `throughput` is the light that it found.
  RayQueue<Path> escapes;
};

}  // namespace tessera
