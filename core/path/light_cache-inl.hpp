#if defined(TESSERA_PATH_LIGHT_CACHE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_LIGHT_CACHE_INL
#undef TESSERA_PATH_LIGHT_CACHE_INL
#else
#define TESSERA_PATH_LIGHT_CACHE_INL
#endif

// Paths that end in the light cache, and those of the first pass, which end as its probes.

#include "core/path/light_sampling-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// 1, 2, 4 and so on, as the distance doubles.
HWY_INLINE Floats cell_scale(const CellGrid& grid, Floats3 position) {
  const Floats far = clamp((2 / grid.reach) / inverse_length(position), 1, 32768);
  return from_bits(bits_of(far) & 0x7f800000);
}

/// Eight bits for each coordinate, four for the scale, and three for the axis that the face is nearest to.
inline Ints cell_of(const CellGrid& grid, Floats3 position, Floats3 face_normal) {
  const Floats scale = cell_scale(grid, position);
  const Floats3 place = clamp(transform_point(grid.from_view, position) * (1.0F / scale), -1e9F, 1e9F);
  const Floats3 way = transform_direction(grid.from_view, face_normal);
  // The factors keep a face at 45 degrees from flickering between two axes.
  const Floats3 size{hn::Abs(way.x), hn::Abs(way.y) * 1.05F, hn::Abs(way.z) * 1.1F};
  const Mask by_x = size.x > hn::Max(size.y, size.z), by_y = size.y > size.z;
  Ints cell = select(by_x, splat(2), select(by_y, splat(4), splat(6))) +
              zero_unless(select(by_x, way.x, select(by_y, way.y, way.z)) > 0, splat(1));
  cell = hn::ShiftLeft<4>(cell) | ((hn::ShiftRight<23>(bits_of(scale)) - 127) & 15);
  for (const Floats& coordinate : {place.x, place.y, place.z})
    cell = hn::ShiftLeft<8>(cell) | (floor_to_ints(coordinate) & 255);
  return cell;
}

/// Ends the paths that are blurred enough, on a surface that is near enough to matt. Returns their lanes.
inline Mask end_in_cache(const PathVertex& at) {
  const TracedScene& scene = at.scene;
  if (at.arrivals.is_first || at.lobes().transmission) return every_lane(false);
  // Probes stand in air.
  Mask ends = at.alive & (!at.is_sharp()) & less(at.paths.medium, splat(0));
  if (at.brdf != nullptr) ends = ends & ((at.brdf->metallic < 0.5F) | (at.brdf->roughness > 0.5F));
  // A short ray goes on, since its cell would be too bright for a corner or a gap.
  ends = ends & (at.paths.width > cell_scale(scene.grid, at.position) * (scene.cache_blur * scene.grid.size));
  if (!any(ends)) return ends;
  const Floats3 albedo = at.brdf != nullptr ? at.diffuse_albedo + glossy_albedo(*at.brdf) : at.diffuse_albedo;
  Unpacked<16> lanes;
  lanes.put(0, cell_of(scene.grid, at.position, at.face_normal));
  lanes.put(1, at.paths.pixel);
  lanes.put(2, at.paths.flags & kSignalBits);
  lanes.put(3, sane(at.paths.throughput * albedo));
  lanes.put(6, at.above);
  lanes.put(9, at.normal);
  lanes.put(12, at.face_normal);
  lanes.put(15, splat(0.0F));
  for_each_lane(ends, [&](int k) HWY_ATTR {
    const auto cell = static_cast<std::uint32_t>(lanes.whole(0, k));
    if (at.tile.is_probing) {
      at.tile.probes.push_back({at.arrivals.instance, cell, at.tile.first_probe + lanes.whole(1, k),
                                lanes.three(6, k), lanes.three(9, k), lanes.three(12, k), lanes.three(3, k)});
    } else if (const Float3* light = scene.cache->light_in(cell)) {
      at.tile.sums.add_light(lanes.whole(2, k), lanes.whole(1, k), lanes.three(3, k) * *light);
    } else {
      return;
    }
    lanes.rows[15][k] = 1;
  });
  return load(lanes.rows[15]) > 0;
}

/// Of the rays that leave probes, keeps those that went straight to the sky.
inline void note_escapes(const TracedScene& scene, PathTile& tile, Paths paths, Floats3 origin,
                         Mask present) {
  paths.throughput = sane(paths.throughput * sky_light(scene, paths, splat(0.0F)));
  add_rays(tile.escapes, present & (paths.density > 0) & (largest_of(paths.throughput) > 0), paths, origin,
           paths.length, kNoInstance);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
