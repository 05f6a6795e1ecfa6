#if defined(TESSERA_RASTER_CULL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_CULL_INL
#undef TESSERA_RASTER_CULL_INL
#else
#define TESSERA_RASTER_CULL_INL
#endif

// Decides, from their bounds alone, which clusters may be seen and where.

#include <array>

#include "core/raster/kernels.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// A box in clip space: its centre, plus or minus each of its arms. The last three arms make room for balls.
struct ClipBoxes {
  Floats4 centre;
  Floats4 arms[6];
};

/// A linear function of clip space.
HWY_INLINE Floats measure(const Floats4& weights, const Floats4& p) {
  return weights.x * p.x + weights.y * p.y + weights.z * p.z + weights.w * p.w;
}

/// How far that function strays, within the box, from its value at the centre.
HWY_INLINE Floats spread(const Floats4& weights, const ClipBoxes& boxes, int arm_count) {
  Floats sum = splat(0.0F);
  for (int arm = 0; arm < arm_count; ++arm) sum += hn::Abs(measure(weights, boxes.arms[arm]));
  return sum * 1.0001F;
}

HWY_INLINE Floats4 splat(Float4 v) { return {splat(v.x), splat(v.y), splat(v.z), splat(v.w)}; }

/// A face with normal n through the point p has an area in the picture whose sign is that of
/// n · (xyz + w·p), with this vector. It stands for the eye, in the mesh's own space.
inline Float4 winding_vector(const Mat4& m) {
  const auto column = [&m](int i) { return Vec3(m[i].x, m[i].y, m[i].w); };
  const auto volume = [&](int a, int b, int c) {
    return glm::dot(column(a), glm::cross(column(b), column(c)));
  };
  const Vec4 vector(volume(3, 1, 2), volume(0, 3, 2), volume(0, 1, 3), volume(0, 1, 2));
  return vector / std::max(glm::length(vector), 1e-300);
}

HWY_INLINE Mask turned_away(const BoundsBlock& bounds, int lane, Float4 winding) {
  const Floats3 half_size = load3(bounds.half_size, lane);
  const Floats3 view = splat(Float3(winding)) + load3(bounds.centre, lane) * splat(winding.w);
  return dot(load3(bounds.cone_axis, lane), view) >
         load(bounds.cone_sine + lane) * hn::Sqrt(dot(view, view)) +
             std::abs(winding.w) * hn::Sqrt(dot(half_size, half_size));
}

inline void cull_clusters(const Draw& draw, std::uint32_t draw_index, const Rect& picture,
                          std::vector<VisibleCluster>& visible) {
  const float margin = 0.01F + (is_stroke(draw.primitive) ? 1 + draw.size / 2 : 0);
  const Float2 size(picture.right, picture.bottom);
  const std::array<Float4, 6> frustum{{{1, 0, 0, margin},
                                       {-1, 0, 0, size.x + margin},
                                       {0, 1, 0, margin},
                                       {0, -1, 0, size.y + margin},
                                       {0, 0, -1, draw.nearest},
                                       {0, 0, 1, -draw.farthest}}};
  const bool culls = draw.culled_sign != 0 && draw.clusters->count() > 1;
  const Float4 winding =
      culls ? winding_vector(draw.exact_to_clip) * static_cast<float>(draw.culled_sign) : Float4(0);
  const bool can_be_hidden = !is_stroke(draw.primitive) && draw.painter_centres == nullptr;

  ClipBoxes boxes;
  const int arms = draw.primitive == Primitive::kBall ? 6 : 3;
  for (int arm = 3; arm < arms; ++arm)
    boxes.arms[arm] = splat(Float4(draw.lens->to_clip()[arm - 3]) * draw.size);

  for (int first = 0; first < draw.clusters->count(); first += kLanes) {
    const BoundsBlock& bounds = draw.clusters->bounds[first / kMaxLanes];
    const int lane = first % kMaxLanes;
    boxes.centre = project_point(draw.to_clip, load3(bounds.centre, lane));
    for (int arm = 0; arm < 3; ++arm) {
      const Floats half = load(bounds.half_size[arm] + lane);
      const Float4 column = draw.to_clip[arm];
      boxes.arms[arm] = {column.x * half, column.y * half, column.z * half, column.w * half};
    }
    Mask kept = first_lanes(draw.clusters->count() - first) & !turned_away(bounds, lane, winding);
    for (const Float4& side : frustum) {
      kept = kept & (measure(splat(side), boxes.centre) + spread(splat(side), boxes, arms) >= 0);
    }
    if (!any(kept)) continue;

    // A point differs from the centre's pixel c by (x - c·w) / w. A box that reaches the eye can be anywhere.
    const Floats least_w = boxes.centre.w - spread(splat(Float4(0, 0, 0, 1)), boxes, arms);
    const Mask bounded = least_w > boxes.centre.w * 1e-3F;
    std::int32_t low[2][kLanes];
    std::int32_t high[2][kLanes];
    for (int axis = 0; axis < 2; ++axis) {
      const Floats middle = (axis == 0 ? boxes.centre.x : boxes.centre.y) / boxes.centre.w;
      const Floats4 from_middle{splat(axis == 0 ? 1.0F : 0.0F), splat(axis == 1 ? 1.0F : 0.0F), splat(0.0F),
                                -middle};
      const Floats reach =
          select(bounded, spread(from_middle, boxes, arms) / least_w + margin, splat(kInfinitelyNear));
      store(low[axis], floor_to_ints(clamp(middle - reach, 0, size[axis])));
      store(high[axis], floor_to_ints(at_least(at_most(middle + reach + 1.0F, size[axis]), 0)));
    }
    const Floats bound = (boxes.centre.z + spread(splat(Float4(0, 0, 1, 0)), boxes, arms)) / least_w;
    float nearest[kLanes];
    store(nearest,
          at_most(select(bounded, bound + hn::Abs(bound) * 1e-4F, splat(kInfinitelyNear)), kInfinitelyNear));

    for (unsigned lanes = lane_bits(kept); lanes != 0; lanes &= lanes - 1) {
      const int i = std::countr_zero(lanes);
      const Rect area{low[0][i], low[1][i], high[0][i], high[1][i]};
      if (!area.empty())
        visible.push_back({area, can_be_hidden ? nearest[i] : kInfinitelyNear, draw_index, first + i});
    }
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
