#if defined(TESSERA_RASTER_RASTERIZE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_RASTERIZE_INL
#undef TESSERA_RASTER_RASTERIZE_INL
#else
#define TESSERA_RASTER_RASTERIZE_INL
#endif

// Draws one cluster into one tile.

#include "core/raster/strokes-inl.hpp"
#include "core/raster/triangles-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

template <class DepthTest>
HWY_NOINLINE void draw_strokes_or_balls(const Draw& draw, const TriangleBlock& block, int count,
                                        const DepthTile& tile, DepthTest test) {
  for (int lane = 0; lane < count; ++lane) {
    const auto corner = [&](int k) { return draw.exact_to_clip * Vec4(corner_of(block, k, lane), 1); };
    const std::int32_t id = draw.first_id + block.index[lane];
    if (draw.primitive == Primitive::kLine)
      draw_line(draw, {corner(0), corner(1), corner(2)}, id, tile, test);
    if (draw.primitive == Primitive::kPoint) draw_point(draw, corner(0), id, tile, test);
    if (draw.primitive == Primitive::kBall) draw_ball(draw, corner(0), id, tile, test);
  }
}

template <class DepthTest>
void draw_cluster(const Draw& draw, int cluster, const RasterTarget& target, DepthTest test) {
  const int end = std::min((cluster + 1) * Clusters::kSize, draw.clusters->triangle_count);
  for (int first = cluster * Clusters::kSize; first < end; first += kMaxLanes) {
    const TriangleBlock& block = draw.clusters->blocks[first / kMaxLanes];
    const int count = std::min(end - first, kMaxLanes);
    if (draw.primitive != Primitive::kTriangle) {
      draw_strokes_or_balls(draw, block, count, *target.tile, test);
      continue;
    }
    for (int lane = 0; lane < count; lane += kLanes)
      draw_triangles(draw, block, lane, count - lane, target, test);
  }
}

inline bool rasterize_cluster(const Draw& draw, const VisibleCluster& cluster, const RasterTarget& target) {
  const Rect area = intersection(cluster.area, target.tile->area());
  if (target.solid != nullptr && is_hidden(*target.solid, area, cluster.nearest)) return false;
  if (is_hidden(*target.tile, area, cluster.nearest)) return true;

  if (target.peeled == nullptr) {
    draw_cluster(draw, cluster.cluster, target, KeepNearest{target.tile->nearness(), target.tile->ids()});
    return true;
  }
  bool found_any = false;
  draw_cluster(draw, cluster.cluster, target, KeepNextLayers{target, found_any});
  return found_any;
}

inline bool find_sole_face(std::span<const Draw> draws, std::span<const VisibleCluster* const> clusters,
                           DepthTile& tile) {
  // Among more it is rare, and finding out costs nearly as much as drawing.
  constexpr int kMostTriangles = 48;
  int triangles = 0;
  for (const VisibleCluster* cluster : clusters) {
    const Draw& draw = draws[cluster->draw];
    triangles += draw.clusters->triangle_count;
    if (triangles > kMostTriangles || draw.primitive != Primitive::kTriangle) return false;
  }
  std::int32_t face = kNoPrimitive;
  bool is_shared = false;
  for (const VisibleCluster* cluster : clusters) {
    draw_cluster(draws[cluster->draw], cluster->cluster, {&tile}, FindSoleFace{face, is_shared});
    if (is_shared) return false;
  }
  tile.sole_face = face;
  return face != kNoPrimitive;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
