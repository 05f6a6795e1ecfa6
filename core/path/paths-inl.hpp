#if defined(TESSERA_PATH_PATHS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_PATHS_INL
#undef TESSERA_PATH_PATHS_INL
#else
#define TESSERA_PATH_PATHS_INL
#endif

// Vectors of paths, and the ways in which they leave: as light in a pixel, or along a new ray.

#include <bit>

#include "core/path/paths.hpp"
#include "core/path/random-inl.hpp"
#include "core/shade/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// `Path`, for each lane.
struct Paths {
  Floats3 throughput;
  Floats density;
  Floats3 direction;
  Floats length, width, spread, cutoff, blur, per_start;
  Ints pixel, flags, medium;
};

HWY_INLINE Paths fetch_paths(const Path* paths, const std::int32_t* index) {
  const Floats4 a = fetch_four_words(paths, index), b = fetch_four_words(paths, index, 16);
  const Floats4 c = fetch_four_words(paths, index, 32), d = fetch_four_words(paths, index, 48);
  return {xyz(a), a.w, xyz(b), b.w, c.x, c.y, c.z, c.w, d.x, bits_of(d.y), bits_of(d.z), bits_of(d.w)};
}

HWY_INLINE Mask has_flag(Ints flags, std::int32_t flag) { return !equal(flags & flag, splat(0)); }
HWY_INLINE Ints without(Ints flags, std::int32_t flag) { return flags & ~flag; }

/// Vectors taken apart, to be read lane by lane.
template <int kRows>
struct alignas(64) Unpacked {
  float rows[kRows][kLanes];

  HWY_INLINE void put(int row, Floats v) { store(rows[row], v); }
  HWY_INLINE void put(int row, Ints v) { store(rows[row], from_bits(v)); }
  HWY_INLINE void put(int row, Floats3 v) {
    put(row, v.x);
    put(row + 1, v.y);
    put(row + 2, v.z);
  }
  HWY_INLINE Float3 three(int row, int lane) const {
    return {rows[row][lane], rows[row + 1][lane], rows[row + 2][lane]};
  }
  HWY_INLINE std::int32_t whole(int row, int lane) const {
    return std::bit_cast<std::int32_t>(rows[row][lane]);
  }
};

template <class Visit>
HWY_INLINE void for_each_lane(Mask mask, const Visit& visit) {
  for (unsigned lanes = lane_bits(mask); lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

/// Rids it of NaN, and keeps any sum of it finite.
HWY_INLINE Floats3 sane(Floats3 light) { return clamp(light, 0, 1e12F); }

HWY_NOINLINE inline void add_light(PathTile& tile, Mask mask, Ints signal, Ints pixel, Floats3 light) {
  Unpacked<5> lanes;
  light = sane(light);
  lanes.put(0, light);
  lanes.put(3, signal);
  lanes.put(4, pixel);
  for_each_lane(mask & (largest_of(light) > 0), [&](int k) HWY_ATTR {
    tile.sums.add_light(lanes.whole(3, k), lanes.whole(4, k), lanes.three(0, k));
  });
}

/// Adds to what guides the denoiser. The last three are multiplied by their weight already.
HWY_NOINLINE inline void add_guide(PathTile& tile, Mask mask, Ints signal, Ints pixel, Floats3 albedo,
                                   Floats3 normal, Floats weight, Floats depth) {
  Unpacked<10> lanes;
  lanes.put(0, sane(albedo));
  lanes.put(3, clamp(normal, -4, 4));
  lanes.put(6, at_least(weight, 0));
  lanes.put(7, clamp(depth, -1e6F, 1e6F));
  lanes.put(8, signal);
  lanes.put(9, pixel);
  for_each_lane(mask, [&](int k) HWY_ATTR {
    tile.sums.add_guide(lanes.whole(8, k), lanes.whole(9, k),
                        {lanes.three(0, k), lanes.rows[6][k], lanes.three(3, k), lanes.rows[7][k]});
  });
}

/// Light that a path has found where it ends. To the denoiser, what a mirror shows of it is texture.
HWY_INLINE void add_found_light(const TracedScene& scene, PathTile& tile, Mask mask, const Paths& paths,
                                Floats3 radiance) {
  Floats3 light = sane(paths.throughput * radiance);
  const Mask is_sharp = has_flag(paths.flags, kSharp);
  // After one bounce, sampling the lights has taken the edge off already.
  const Mask is_wild = (!is_sharp) & ((paths.density <= 0) | !less(paths.flags, splat(2 * kOneBounce)));
  light = light *
          select(is_wild, at_most(scene.most_light / at_least(largest_of(light), 1e-20F), 1), splat(1.0F));
  add_light(tile, mask, paths.flags & kSignalBits, paths.pixel, light);
  const Floats zero = splat(0.0F);
  if (scene.is_traced && any(mask & is_sharp))
    add_guide(tile, mask & is_sharp, paths.flags & kSignalBits, paths.pixel, light, all_three(zero), zero,
              zero);
}

HWY_NOINLINE inline void add_rays(RayQueue<Path>& queue, Mask mask, const Paths& paths, Floats3 origin,
                                  Floats reach, std::int32_t leaves) {
  Unpacked<20> lanes;
  lanes.put(0, paths.throughput);
  lanes.put(3, paths.density);
  lanes.put(4, paths.direction);
  int row = 7;
  for (const Floats& value :
       {paths.length, paths.width, paths.spread, paths.cutoff, paths.blur, paths.per_start})
    lanes.put(row++, value);
  for (const Ints& value : {paths.pixel, paths.flags, paths.medium}) lanes.put(row++, value);
  lanes.put(16, origin);
  lanes.put(19, reach);
  for_each_lane(mask, [&](int k) HWY_ATTR {
    std::array<float, 16> path;
    for (int word = 0; word < 16; ++word) path[word] = lanes.rows[word][k];
    queue.add({lanes.three(16, k), lanes.rows[19][k], lanes.three(4, k), leaves}, std::bit_cast<Path>(path));
  });
}

/// Veach's power heuristic, for the way of sampling that has density `own`.
HWY_INLINE Floats mis_weight(Floats own, Floats other) {
  const Floats ratio = at_most(other / at_least(own, 1e-20F), 1e15F);
  return 1.0F / (1.0F + ratio * ratio);
}

HWY_INLINE Random random_for(const TracedScene& scene, const PathTile& tile, Ints pixel) {
  static_assert(kTileWidth == 1 << 7);
  if (tile.is_probing)
    return {reversed(hn::BitCast(WordTag(), pixel + tile.first_probe)),
            static_cast<std::uint32_t>(tile.step + 256 * scene.subframe)};
  return random_at((pixel & (kTileWidth - 1)) + tile.area.left, hn::ShiftRight<7>(pixel) + tile.area.top,
                   scene.subframe, scene.subframes, tile.step);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
