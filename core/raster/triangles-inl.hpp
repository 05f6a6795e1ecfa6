#if defined(TESSERA_RASTER_TRIANGLES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_TRIANGLES_INL
#undef TESSERA_RASTER_TRIANGLES_INL
#else
#define TESSERA_RASTER_TRIANGLES_INL
#endif

// Transforms a vector of triangles, drops those that cannot cover a sample, and sorts the rest by size.

#include "core/raster/large_triangle-inl.hpp"
#include "core/raster/small_triangles-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Floats lowest(Floats a, Floats b, Floats c) { return hn::Min(hn::Min(a, b), c); }
HWY_INLINE Floats highest(Floats a, Floats b, Floats c) { return hn::Max(hn::Max(a, b), c); }

HWY_INLINE Float4 lane_of(const Floats4& v, int lane) {
  float lanes[4][kLanes];
  store(lanes[0], v.x);
  store(lanes[1], v.y);
  store(lanes[2], v.z);
  store(lanes[3], v.w);
  return {lanes[0][lane], lanes[1][lane], lanes[2][lane], lanes[3][lane]};
}

inline Float3 corner_of(const TriangleBlock& block, int corner, int lane) {
  return {block.corners[corner][0][lane], block.corners[corner][1][lane], block.corners[corner][2][lane]};
}

/// Draws up to `count` triangles of the block, from `lane` on.
template <class DepthTest>
HWY_INLINE void draw_triangles(const Draw& draw, const TriangleBlock& block, int lane, int count,
                               const RasterTarget& target, DepthTest test) {
  const DepthTile& tile = *target.tile;
  const Mask present = first_lanes(count);
  Mask unclipped = present;
  Floats x[3];
  Floats y[3];
  SnappedCorners corners[3];
  for (int k = 0; k < 3; ++k) {
    const Floats4 clip = project_point(draw.to_clip, load3(block.corners[k], lane));
    const Floats per_w = 1.0F / clip.w;
    x[k] = hn::Floor(clip.x * per_w * static_cast<float>(kSubpixels) + 0.5F);
    y[k] = hn::Floor(clip.y * per_w * static_cast<float>(kSubpixels) + 0.5F);
    corners[k].nearness = clip.z * per_w;
    unclipped = unclipped & (corners[k].nearness <= draw.nearest) & (corners[k].nearness > draw.farthest) &
                (hn::Abs(x[k]) + hn::Abs(y[k]) < kGuardBand * kSubpixels);
    // A corner in the plane of the eye may give NaN, which has no integer.
    x[k] = zero_unless(unclipped, x[k]);
    y[k] = zero_unless(unclipped, y[k]);
  }
  const Floats2 low{lowest(x[0], x[1], x[2]), lowest(y[0], y[1], y[2])};
  const Floats2 high{highest(x[0], x[1], x[2]), highest(y[0], y[1], y[2])};

  // The pixels of the tile with a sample in the triangle's bounds. No sample is nearer its pixel's edge than
  // `inset`.
  const auto inset = kSubpixels / static_cast<float>(2 * tile.samples());
  const auto pixel = [](Floats subpixels) HWY_ATTR { return floor_to_ints(subpixels * (1.0F / kSubpixels)); };
  const Areas areas{hn::Max(pixel(low.x + (inset - 1)), splat(tile.area().left)),
                    hn::Max(pixel(low.y + (inset - 1)), splat(tile.area().top)),
                    hn::Min(pixel(high.x + (kSubpixels - 1 - inset)), splat(tile.area().right)),
                    hn::Min(pixel(high.y + (kSubpixels - 1 - inset)), splat(tile.area().bottom))};
  const Mask in_tile = unclipped & less(areas.left, areas.right) & less(areas.top, areas.bottom);
  const float small_extent = draw.clusters->needs_exact_depth ? 0 : kSmallExtent;
  const Mask small = in_tile & (hn::Max(high.x - low.x, high.y - low.y) < small_extent);

  for (unsigned lanes = lane_bits((present & !unclipped) | (in_tile & !small)); lanes != 0;
       lanes &= lanes - 1) {
    const int i = lane + std::countr_zero(lanes);
    std::array<Float3, 3> positions;
    std::array<Float4, 3> clip;
    for (int k = 0; k < 3; ++k) {
      positions[k] = corner_of(block, k, i);
      clip[k] = lane_of(project_point(draw.to_clip, splat(positions[k])), 0);
    }
    draw_large_triangle(draw, clip, positions, block.index[i], target, test);
  }

  for (int k = 0; k < 3; ++k) {
    corners[k].x = hn::ConvertTo(IntTag(), x[k]);
    corners[k].y = hn::ConvertTo(IntTag(), y[k]);
  }
  const Ints area = area_of(corners[0], corners[1], corners[2]);
  const unsigned drawn = lane_bits(small & !equal(area, splat(0)) & less(area * draw.culled_sign, splat(1)));
  if (drawn == 0) return;
  if (draw.painter_centres != nullptr) {
    float nearness[kLanes];
    for (int i = 0; i < kLanes; ++i) nearness[i] = painter_nearness(draw, block.index[lane + i]);
    for (SnappedCorners& corner : corners) corner.nearness = load(nearness);
  }
  SmallTriangles triangles;
  set_up(corners, area, areas, target, triangles);
  store(triangles.id, load(block.index + lane) + draw.first_id);
  const std::span<const SampleOffset> samples = sample_offsets(tile.samples());
  const int plane_size = tile.plane_size();
  for (unsigned lanes = drawn; lanes != 0; lanes &= lanes - 1) {
    draw_small_triangle(triangles, std::countr_zero(lanes), samples, plane_size, test);
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
