#if defined(TESSERA_RASTER_STROKES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_STROKES_INL
#undef TESSERA_RASTER_STROKES_INL
#else
#define TESSERA_RASTER_STROKES_INL
#endif

// Lines, points and balls.

#include <cmath>

#include "core/raster/depth_test-inl.hpp"
#include "core/raster/outline.hpp"
#include "core/raster/ray-inl.hpp"
#include "core/raster/samples.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The pixels of the tile that touch a box.
inline Rect pixels_around(Vec2 low, Vec2 high, const DepthTile& tile) {
  const auto pixel = [](double at) {
    return static_cast<int>(std::floor(std::clamp(at, -1.0, 2.0 * kGuardBand)));
  };
  return intersection({pixel(low.x), pixel(low.y), pixel(high.x) + 1, pixel(high.y) + 1}, tile.area());
}

/// Calls `visit(offset, in_area, place)` for each vector of samples in `area`.
template <class Visit>
HWY_INLINE void for_each_sample(const Rect& area, const DepthTile& tile, const Visit& visit) {
  const std::span<const SampleOffset> samples = sample_offsets(tile.samples());
  for (int sample = 0; sample < tile.samples(); ++sample) {
    const Float2 within_pixel = from_pixel_corner(samples[sample]);
    for (int y = area.top; y < area.bottom; ++y) {
      for (int x = area.left; x < area.right; x += kLanes) {
        visit(tile.offset(sample, x, y), first_lanes(area.right - x),
              Floats2{to_floats(lane_numbers() + x), splat(static_cast<float>(y))} + splat(within_pixel));
      }
    }
  }
}

/// An end of a stroke in the picture.
struct StrokeEnd {
  Vec2 pixel;
  float nearness;
};

/// The stroke comes forward by about its own width, so that rounding never buries it in the face it lies on.
inline StrokeEnd stroke_end(const Draw& draw, const Vec4& clip) {
  const double nearness = clip.z / clip.w;
  const double per_pixel = (draw.lens->orthographic ? 1 : nearness) / std::abs(draw.lens->scale.y);
  return {Vec2(clip) / clip.w, static_cast<float>(nearness + per_pixel * (1 + draw.size) / 2)};
}

/// Bresenham's line, in closed form so that any tile can draw its own part: after i steps along the longer
/// axis, it has gone i·rise/run along the other, rounded with halves down.
template <class DepthTest>
void draw_thin_line(StrokeEnd from, StrokeEnd to, std::int32_t id, const DepthTile& tile, DepthTest test) {
  const glm::ivec2 extent = glm::abs(glm::ivec2(glm::floor(to.pixel) - glm::floor(from.pixel)));
  const int along = extent.x >= extent.y ? 0 : 1;
  const int across = 1 - along;
  if (to.pixel[along] < from.pixel[along]) std::swap(from, to);
  const glm::ivec2 start = glm::floor(from.pixel);
  const glm::ivec2 low(tile.area().left, tile.area().top);
  const glm::ivec2 high(tile.area().right, tile.area().bottom);
  const std::int64_t run = std::max(extent[along], 1);
  const int sign = to.pixel[across] < from.pixel[across] ? -1 : 1;
  const double length = std::max(to.pixel[along] - from.pixel[along], 1e-9);
  for (int i = std::max(0, low[along] - start[along]); i <= extent[along] && start[along] + i < high[along];
       ++i) {
    glm::ivec2 at = start;
    at[along] += i;
    at[across] += sign * static_cast<int>((std::int64_t{2} * i * extent[across] + run - 1) / (2 * run));
    if (at[across] < low[across] || at[across] >= high[across]) continue;
    const auto t = static_cast<float>(std::clamp((at[along] + 0.5 - from.pixel[along]) / length, 0.0, 1.0));
    test(tile.offset(0, at.x, at.y), first_lanes(1), splat(from.nearness + (to.nearness - from.nearness) * t),
         splat(id));
  }
}

/// Covers the samples within half the width of the segment. The round ends make joins at any angle.
template <class DepthTest>
void draw_wide_line(const StrokeEnd& from, const StrokeEnd& to, float width, std::int32_t id,
                    const DepthTile& tile, DepthTest test) {
  const double radius = width / 2;
  const Vec2 line = to.pixel - from.pixel;
  const auto per_length_squared = static_cast<float>(1 / std::max(glm::dot(line, line), 1e-12));
  const Rect area =
      pixels_around(glm::min(from.pixel, to.pixel) - radius, glm::max(from.pixel, to.pixel) + radius, tile);
  // A sample exactly on the rim counts on one side only, so that a level line is never a row too thick.
  const Float2 start = from.pixel - 1.0 / (4 * kSubpixels);
  const auto x_at = [&](double y, double if_level) {
    return from.pixel.x +
           line.x * (line.y == 0 ? if_level : std::clamp((y - from.pixel.y) / line.y, 0.0, 1.0));
  };
  for (int y = area.top; y < area.bottom; ++y) {
    const double a = x_at(y - radius, 0);
    const double b = x_at(y + 1 + radius, 1);
    const Rect row = pixels_around({std::min(a, b) - radius, y}, {std::max(a, b) + radius, y}, tile);
    for_each_sample(row, tile, [&](int offset, Mask in_row, Floats2 place) HWY_ATTR {
      const Floats2 from_start = place - splat(start);
      const Floats t = clamp(dot(from_start, splat(Float2(line))) * per_length_squared, 0, 1);
      const Floats2 miss = from_start - splat(Float2(line)) * t;
      test(offset, in_row & (dot(miss, miss) < width * width / 4),
           from.nearness + (to.nearness - from.nearness) * t, splat(id));
    });
  }
}

template <class DepthTest>
void draw_line(const Draw& draw, std::array<Vec4, 3> corners, std::int32_t id, const DepthTile& tile,
               DepthTest test) {
  const auto xyw = [&corners](int k) { return Vec3(corners[k].x, corners[k].y, corners[k].w); };
  if (draw.culled_sign * glm::dot(xyw(0), glm::cross(xyw(1) - xyw(0), xyw(2) - xyw(0))) > 0) return;
  if (const Float2* spans = draw.line_spans; spans != nullptr && spans[id - draw.first_id] != Float2(0, 1)) {
    const Vec2 span = spans[id - draw.first_id];
    corners = {glm::mix(corners[0], corners[1], span.x), glm::mix(corners[0], corners[1], span.y)};
  }
  if (!clip_line(draw, corners[0], corners[1])) return;
  StrokeEnd from = stroke_end(draw, corners[0]);
  StrokeEnd to = stroke_end(draw, corners[1]);
  if (draw.painter_centres != nullptr) {
    // Just after its face is painted.
    const float face = painter_nearness(draw, id - draw.first_id);
    from.nearness = to.nearness = face + std::abs(face) * 0x1p-22F;
  }
  if (tile.samples() == 1 && draw.size <= 1 && !draw.has_true_width)
    return draw_thin_line(from, to, id, tile, test);
  draw_wide_line(from, to, draw.size, id, tile, test);
}

/// A square. One of size 1 at one sample per pixel covers the pixel that holds the point.
template <class DepthTest>
void draw_point(const Draw& draw, Vec4 clip, std::int32_t id, const DepthTile& tile, DepthTest test) {
  if (Vec4 other_end = clip; !clip_line(draw, clip, other_end)) return;
  const StrokeEnd point = stroke_end(draw, clip);
  const Float2 low = point.pixel - draw.size / 2.0;
  const Float2 high = point.pixel + draw.size / 2.0;
  for_each_sample(
      pixels_around(low, high, tile), tile, [&](int offset, Mask in_area, Floats2 place) HWY_ATTR {
        const Mask inside = (place.x > low.x) & (place.x <= high.x) & (place.y > low.y) & (place.y <= high.y);
        test(offset, in_area & inside, splat(point.nearness), splat(id));
      });
}

template <class DepthTest>
void draw_ball(const Draw& draw, const Vec4& clip, std::int32_t id, const DepthTile& tile, DepthTest test) {
  const Lens& lens = *draw.lens;
  const Vec3 centre((Vec2(clip) - lens.centre * clip.w) / lens.scale, lens.orthographic ? clip.z : -clip.w);
  Rect area = tile.area();
  if (const double least_w = lens.orthographic ? 1 : clip.w - draw.size; least_w > 0) {
    const Vec2 middle = Vec2(clip) / clip.w;
    const Vec2 skew = lens.orthographic ? Vec2(0) : glm::abs(middle - lens.centre);
    const Vec2 reach = (glm::abs(lens.scale) + skew) * (draw.size / least_w);
    area = pixels_around(middle - reach, middle + reach, tile);
  } else if (clip.w + draw.size < lens.near) {
    return;
  }
  const RayCaster caster = ray_caster(lens);
  for_each_sample(area, tile, [&](int offset, Mask in_area, Floats2 place) HWY_ATTR {
    const BallHit ball = meet_ball(rays_through(caster, place), splat(Float3(centre)), draw.size);
    const Floats nearness = lens.orthographic ? -ball.depth : 1.0F / ball.depth;
    test(offset, in_area & ball.hit & (nearness <= draw.nearest) & (nearness > draw.farthest), nearness,
         splat(id));
  });
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
