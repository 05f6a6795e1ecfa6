#if defined(TESSERA_MAPPING_FORWARD_BILINEAR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_MAPPING_FORWARD_BILINEAR_INL
#undef TESSERA_MAPPING_FORWARD_BILINEAR_INL
#else
#define TESSERA_MAPPING_FORWARD_BILINEAR_INL
#endif

// Forward bilinear: walks a grid of (s, t) and sends each point to the pixel that its blend lands on.

#include "core/mapping/bilinear-inl.hpp"
#include "core/mapping/forward_bilinear.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// One row of a patch is worked out in vectors, then scattered point by point.
inline void scatter(GridPatch patch, Landings& landings) {
  constexpr int kChunk = 64;
  const Rect area = landings.area;
  const Float2 size(area.width(), area.height());
  const Float2 origin = patch.pixel_origin - glm::ivec2(area.left, area.top);
  const Ints spare_slots = lane_numbers() + area.width() * area.height();
  const Float2 step = 1.0F / Float2(patch.cells);
  Landings::Point* const points = landings.points.data();
  for (int row = 0; row < patch.cells.y; ++row) {
    const float t = (static_cast<float>(row) + 0.5F) * step.y;
    const Float2 start = patch.pixels.a + patch.pixels.f * t;
    const Float2 line = patch.pixels.e + patch.pixels.g * t;
    const Float2 low = glm::min(start, start + line) + origin;
    const Float2 high = glm::max(start, start + line) + origin;
    if (high.x < -1 || high.y < -1 || low.x > size.x + 1 || low.y > size.y + 1) continue;

    const auto t_bits = static_cast<Landings::Point>(
        std::clamp(patch.start.y + patch.size.y * t, 0.0F, 1.0F) * Landings::kWhole);
    for (int first = 0; first < patch.cells.x; first += kChunk) {
      const int count = std::min(kChunk, patch.cells.x - first);
      std::int32_t slot[kChunk];
      std::int32_t distance[kChunk];
      std::int32_t s_bits[kChunk];
      for (int i = 0; i < count; i += kLanes) {
        const Floats s = (to_floats(lane_numbers() + (first + i)) + 0.5F) * step.x;
        const Floats2 point = splat(start) + splat(line) * s;
        const Floats2 pixel{hn::Floor(point.x), hn::Floor(point.y)};
        const Floats2 miss = point - pixel - splat(Float2(0.5F));
        const Floats2 in_area = pixel + splat(origin);

        const Mask lands = (in_area.x >= 0) & (in_area.x < size.x) & (in_area.y >= 0) & (in_area.y < size.y);
        store(slot + i, select(lands, round_to_ints(in_area.y * size.x + in_area.x), spare_slots));
        store(distance + i, round_to_ints(dot(miss, miss) * 65536.0F));
        store(s_bits + i,
              hn::ConvertTo(IntTag(), clamp(patch.start.x + patch.size.x * s, 0, 1) * Landings::kWhole));
      }
      for (int i = 0; i < count; ++i) {
        const Landings::Point point = static_cast<Landings::Point>(distance[i]) << 48 |
                                      static_cast<Landings::Point>(s_bits[i]) << 24 | t_bits;
        points[slot[i]] = std::min(points[slot[i]], point);
      }
    }
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
