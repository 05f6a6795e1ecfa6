#if defined(TESSERA_RASTER_LARGE_TRIANGLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_LARGE_TRIANGLE_INL
#undef TESSERA_RASTER_LARGE_TRIANGLE_INL
#else
#define TESSERA_RASTER_LARGE_TRIANGLE_INL
#endif

// Draws a triangle of any size as spans: for each row, from its left edge to its right.

#include "core/raster/depth_test-inl.hpp"
#include "core/raster/outline.hpp"
#include "core/raster/samples.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// For each row of an area, the column at which a span starts or ends.
using SpanEnds = std::array<double, kMaxTileHeight + kMaxLanes>;

/// The first row whose sample is not above `y`. Both arguments are in subpixels.
inline int first_row_from(double y, int sample_y) {
  return (static_cast<int>(y) - sample_y + kSubpixels - 1) >> kSubpixelBits;
}

/// For each row that the edge crosses, finds the first column whose sample is not left of it. So a span
/// holds the samples on its left edge and not those on its right; rows treat top and bottom likewise.
/// All operands are whole numbers below 2⁵³, and the one division is too precise to cross a whole number.
inline void trace_edge(Vec2 top, Vec2 bottom, SampleOffset sample, const Rect& area, SpanEnds& ends) {
  const hn::ScalableTag<double> tag;
  const auto splat_double = [tag](double value) HWY_ATTR { return hn::Set(tag, value); };
  const int first = std::max(first_row_from(top.y, sample.y), area.top);
  const int end = std::min(first_row_from(bottom.y, sample.y), area.bottom);
  const Vec2 edge = bottom - top;
  const double at_row_zero = (top.x - sample.x) * edge.y + (sample.y - top.y) * edge.x;
  for (int y = first; y < end; y += hn::Lanes(tag)) {
    const auto rows = hn::Iota(tag, 0) + splat_double(y);
    const auto column = hn::Ceil((splat_double(at_row_zero) + rows * splat_double(kSubpixels * edge.x)) /
                                 splat_double(kSubpixels * edge.y));
    const auto clamped = hn::Min(hn::Max(column, splat_double(area.left)), splat_double(area.right));
    double* at = &ends[y - area.top];
    hn::StoreU(hn::IfThenElse(rows < splat_double(end), clamped, hn::LoadU(tag, at)), tag, at);
  }
}

struct Spans {
  SpanEnds starts{};
  SpanEnds ends{};
};

inline Spans trace_outline(const Outline& outline, SampleOffset sample, const Rect& area) {
  Spans spans;
  for (int i = 0; i < outline.count; ++i) {
    const Vec2 a = outline.corners[i];
    const Vec2 b = outline.corners[i + 1 < outline.count ? i + 1 : 0];
    if (a.y < b.y) trace_edge(a, b, sample, area, spans.ends);
    if (b.y < a.y) trace_edge(b, a, sample, area, spans.starts);
  }
  return spans;
}

inline void draw_outline(const Outline& outline, const NearnessPlane& /*plane*/, std::int32_t id,
                         const DepthTile& tile, FindSoleFace test) {
  const Rect area = intersection(outline.area, tile.area());
  double covered = 0;
  for (const SampleOffset sample : sample_offsets(tile.samples())) {
    const auto [starts, ends] = trace_outline(outline, sample, area);
    for (int y = 0; y < area.height(); ++y) covered += std::max(ends[y] - starts[y], 0.0);
  }
  if (covered == 0) return;
  test.is_shared |=
      test.face != kNoPrimitive || covered < tile.area().width() * tile.area().height() * tile.samples();
  test.face = id;
}

template <class DepthTest>
void draw_outline(const Outline& outline, const NearnessPlane& plane, std::int32_t id, const DepthTile& tile,
                  DepthTest test) {
  const Rect area = intersection(outline.area, tile.area());
  const std::span<const SampleOffset> samples = sample_offsets(tile.samples());
  const Floats slope = splat(plane.slope.x);
  const Floats low = splat(plane.low);
  const Floats high = splat(plane.high);
  for (int sample = 0; sample < tile.samples(); ++sample) {
    const auto [starts, ends] = trace_outline(outline, samples[sample], area);
    const Float2 within_pixel = from_pixel_corner(samples[sample]);
    const Floats lane_x = to_floats(lane_numbers()) + within_pixel.x;
    for (int y = area.top; y < area.bottom; ++y) {
      const auto start = static_cast<int>(starts[y - area.top]);
      const auto end = static_cast<int>(ends[y - area.top]);
      const Floats at_row = splat(plane.at_origin + plane.slope.y * (static_cast<float>(y) + within_pixel.y));
      const Floats end_x = splat(static_cast<float>(end));
      const int row = tile.offset(sample, 0, y);
      // These sums are exact, so no sample's x depends on the lane count.
      Floats sample_x = lane_x + static_cast<float>(start);
      for (int x = start; x < end; x += kLanes, sample_x = sample_x + static_cast<float>(kLanes)) {
        test(row + x, sample_x < end_x, hn::Min(hn::Max(at_row + slope * sample_x, low), high), splat(id));
      }
    }
  }
}

template <class DepthTest>
HWY_NOINLINE void draw_large_triangle(const Draw& draw, const std::array<Float4, 3>& corners,
                                      const std::array<Float3, 3>& positions, int index,
                                      const RasterTarget& target, DepthTest test) {
  const std::optional<Outline> outline = clip_triangle(draw, corners);
  if (!outline || intersection(outline->area, target.tile->area()).empty()) return;
  NearnessPlane plane = nearness_plane(draw, positions, target.push_back);
  if (draw.painter_centres != nullptr) plane.low = plane.high = painter_nearness(draw, index);
  draw_outline(*outline, plane, draw.first_id + index, *target.tile, test);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
