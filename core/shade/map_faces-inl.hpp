#if defined(TESSERA_SHADE_MAP_FACES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_MAP_FACES_INL
#undef TESSERA_SHADE_MAP_FACES_INL
#else
#define TESSERA_SHADE_MAP_FACES_INL
#endif

// Runs each face's mapping over the fragments that show it.

#include "core/mapping/forward_bilinear-inl.hpp"
#include "core/mapping/inverse_quadratic-inl.hpp"
#include "core/mapping/screen_to_plane-inl.hpp"
#include "core/raster/fragments-inl.hpp"
#include "core/shade/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The part of the tile that the quad can touch, and a rim of one pixel.
inline Rect landing_area(const Quad2& pixels, const Rect& tile) {
  const Vec2 low(tile.left, tile.top);
  const Vec2 high(tile.right, tile.bottom);
  const glm::ivec2 from =
      glm::clamp(glm::min(glm::min(pixels[0], pixels[1]), glm::min(pixels[2], pixels[3])) - 1.0, low, high);
  const glm::ivec2 to =
      glm::clamp(glm::max(glm::max(pixels[0], pixels[1]), glm::max(pixels[2], pixels[3])) + 2.0, low, high);
  return {from.x - 1, from.y - 1, to.x + 1, to.y + 1};
}

/// Scatters the face over the tile, once, and leaves the (s, t) that each fragment's pixel got in `uvs.at`.
inline void look_up_landings(const FaceMap& map, std::uint32_t face, int start, int end,
                             FragmentBatch& batch) {
  FaceMapCache& cache = batch.faces;
  if (cache.scattered_face != face) {
    cache.scattered_face = face;
    cache.landings.clear(landing_area(map.pixels, batch.area));
    cache.patches.clear();
    find_patches(map.pixels, map.texels, cache.landings.area, cache.patches);
    for (const GridPatch& patch : cache.patches) scatter(patch, cache.landings);
  }
  const Rect area = cache.landings.area;
  const bool borrow = !map.texels;
  for (int i = start; i < end; i += kLanes) {
    const Ints x = places_x(load(batch.place + i)) + (batch.area.left - area.left);
    const Ints y = places_y(load(batch.place + i)) + (batch.area.top - area.top);
    const Mask in_area = less(splat(0), x) & less(x, splat(area.width() - 1)) & less(splat(0), y) &
                         less(y, splat(area.height() - 1));
    std::int32_t slots[kLanes];
    std::int32_t s[kLanes];
    std::int32_t t[kLanes];
    store(slots, select(in_area, y * area.width() + x, splat(-1)));
    for (int lane = 0; lane < kLanes; ++lane) {
      const Landings::Point point =
          slots[lane] < 0 ? Landings::kNone : cache.landings.winner(slots[lane], borrow);
      s[lane] = point == Landings::kNone ? -1 : Landings::s_of(point);
      t[lane] = Landings::t_of(point);
    }
    const Mask landed = less(splat(-1), load(s));
    store2(
        batch.uvs.at, i,
        Floats2{to_floats(load(s)), to_floats(load(t))} * zero_unless(landed, splat(1 / Landings::kWhole)));
    store(batch.landed + i, select(landed | !first_lanes(end - i), splat(1.0F), splat(0.0F)));
  }
}

/// May write a vector's worth past `end`, which the next run then overwrites.
HWY_FLATTEN inline void map_run(const FaceMap& face_map, int start, int end, FragmentBatch& batch) {
  const auto for_each_vector = [&](const auto& map_pixels) HWY_ATTR {
    for (int i = start; i < end; i += kLanes)
      store_points(batch.uvs, i, map_pixels(load2(batch.pixel, i), i));
  };
  // Copies, which the compiler knows that no store to the batch can change.
  const PlaneRatio planes = face_map.planes;
  const Bilinear<Float2> outline = face_map.outline;
  const Bilinear<Float2> uvs = face_map.uvs;
  const float winding = face_map.winding;
  switch (face_map.route) {
    case FaceMap::kPlane:
      return for_each_vector([&](Floats2 pixel, int) HWY_ATTR { return meet_plane(planes, pixel); });
    case FaceMap::kPlaneThenInverse:
      return for_each_vector([&](Floats2 pixel, int) HWY_ATTR {
        return blend_corners(uvs, inverse_quadratic(outline, winding, meet_plane(planes, pixel)));
      });
    case FaceMap::kInverse:
      return for_each_vector([&](Floats2 pixel, int) HWY_ATTR {
        return blend_corners(uvs, inverse_quadratic(outline, winding, unmapped(pixel)));
      });
    case FaceMap::kForward:
      return for_each_vector([&](Floats2 pixel, int i) HWY_ATTR {
        return blend_corners(uvs, with_derivatives(outline, load2(batch.uvs.at, i), unmapped(pixel)));
      });
  }
}

inline void map_faces(const DrawShading& surface, FragmentBatch& batch) {
  if (surface.bound->gaps) std::fill_n(batch.landed, kBatchRoom, 1.0F);
  for (int start = 0; start < batch.count;) {
    const std::int32_t triangle = batch.primitive[start];
    const int end = start + run_length(batch.primitive + start, batch.count - start, triangle, triangle + 1);
    FaceMap& map = batch.faces.maps[triangle % 2];
    if (batch.faces.triangles[triangle % 2] != triangle) {
      batch.faces.triangles[triangle % 2] = triangle;
      map = map_triangle(surface.mapping, *surface.draw, batch.picture, triangle);
    }
    if (map.route == FaceMap::kForward)
      look_up_landings(map, surface.mesh->polygons.face_of_triangle[triangle], start, end, batch);
    map_run(map, start, end, batch);
    start = end;
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
