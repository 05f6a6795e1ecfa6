#if defined(TESSERA_SHADE_INTERSECT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_INTERSECT_INL
#undef TESSERA_SHADE_INTERSECT_INL
#else
#define TESSERA_SHADE_INTERSECT_INL
#endif

// Finds the point of its primitive that each fragment shows, by meeting it with the pixel's ray.
// Each lane may hold another triangle, so tiny triangles shade as fast as large ones.

#include <hwy/cache_control.h>

#include "core/raster/ray-inl.hpp"
#include "core/shade/rows-inl.hpp"
#include "core/shade/vast_faces.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// In view space.
struct ViewTriangles {
  Floats3 corner;
  Floats3 to_second;
  Floats3 to_third;
};

/// Differences are taken before the transform, while they are still exact.
HWY_INLINE ViewTriangles to_view(const FloatMat4& m, Floats3 a, Floats3 b, Floats3 c) {
  return {transform_point(m, a), transform_direction(m, b - a), transform_direction(m, c - a)};
}

/// The directions of a normal map's red and green in view space, on the face's front. They need not be of
/// length 1.
struct Tangents {
  Floats3 tangent;
  Floats3 bitangent;
};

/// Red points along u. Green points up the image, which is against v.
HWY_INLINE Tangents tangents_of(const ViewTriangles& triangle, Floats2 a, Floats2 b, Floats2 c) {
  const Floats2 second = b - a;
  const Floats2 third = c - a;
  const Floats turn = select(cross(second, third) < 0, splat(-1.0F), splat(1.0F));
  return {(triangle.to_second * third.y - triangle.to_third * second.y) * turn,
          (triangle.to_second * third.x - triangle.to_third * second.x) * turn};
}

/// A triangle flattened along a ray. The ray meets it where weights.x·second + weights.y·third = target.
struct SeenAlongRay {
  Floats2 second;
  Floats2 third;
  Floats2 target;
  Floats per_area;
};

HWY_INLINE SeenAlongRay see_along(const Rays& rays, const ViewTriangles& triangle) {
  const Floats2 second = xy(triangle.to_second) + rays.slope * triangle.to_second.z;
  const Floats2 third = xy(triangle.to_third) + rays.slope * triangle.to_third.z;
  return {second, third, rays.origin - xy(triangle.corner) - rays.slope * triangle.corner.z,
          1.0F / cross(second, third)};
}

HWY_INLINE Floats2 weights_of(const SeenAlongRay& seen) {
  return Floats2{cross(seen.target, seen.third), cross(seen.second, seen.target)} * seen.per_area;
}

/// Snapping lets a sample lie just outside a triangle, which on a sliver means wild weights and a bright
/// speck.
HWY_INLINE Floats2 weights_within(Primitive primitive, const SeenAlongRay& seen) {
  if (primitive == Primitive::kTriangle) {
    const Floats2 weights = weights_of(seen);
    const Floats second = clamp(weights.x, 0, 1);
    return {second, hn::Min(at_least(weights.y, 0), 1.0F - second)};
  }
  if (primitive != Primitive::kLine) return splat(Float2(0));
  return {clamp(dot(seen.target, seen.second) / dot(seen.second, seen.second), 0, 1), splat(0.0F)};
}

/// `pixel_size` is how far the ray moves per pixel, at the depth of the point.
HWY_INLINE Mapped texture_points(Floats2 a, Floats2 b, Floats2 c, Floats2 weights, const SeenAlongRay& seen,
                                 Floats2 pixel_size) {
  return {interpolate(a, b, c, weights),
          ((b - a) * seen.third.y - (c - a) * seen.second.y) * (pixel_size.x * seen.per_area),
          ((c - a) * seen.second.x - (b - a) * seen.third.x) * (pixel_size.y * seen.per_area)};
}

HWY_INLINE Floats2 pixel_size_at(const RayCaster& caster, Floats3 position) {
  return splat(caster.origin_step) - splat(caster.slope_step) * position.z;
}

HWY_INLINE Floats rough_length(Floats3 v) { return hn::Abs(v.x) + hn::Abs(v.y) + hn::Abs(v.z); }

HWY_INLINE Floats3 view_normal(const DrawShading& surface, Floats3 normal) {
  return normalized(transform_direction(surface.normals_to_view, normal));
}

HWY_INLINE Floats3 towards_viewer(const DrawShading& surface, Floats3 position) {
  return surface.draw->lens->orthographic ? splat(Float3(0, 0, 1)) : normalized(splat(Float3(0)) - position);
}

inline void find_viewer(const DrawShading& surface, FragmentBatch& batch) {
  for (int i = 0; i < batch.count; i += kLanes)
    store3(batch.to_viewer, i, towards_viewer(surface, load3(batch.position, i)));
}

inline void find_corners(const DrawShading& surface, FragmentBatch& batch) {
  const Triangle* primitives = surface.primitives;
  const Vertex* vertices = surface.mesh->vertices.data();
  for (int i = 0, end = batch.count + kLanes - 1; i < end; ++i) {
    const Triangle corners = primitives[batch.primitive[i]];
    // A dense mesh is not in the cache, and this loop has time to wait for many lines at once.
    hwy::Prefetch(vertices + corners[0]);
    hwy::Prefetch(vertices + corners[2]);
    batch.corner[0][i] = static_cast<std::int32_t>(corners[0]);
    batch.corner[1][i] = static_cast<std::int32_t>(corners[1]);
    batch.corner[2][i] = static_cast<std::int32_t>(corners[2]);
  }
}

/// Which rows to fill, beyond `corner`, `barycentric`, `side` and `position`.
struct Wanted {
  bool normal;
  bool face_normal;
  bool uvs;
  bool second_uvs;
};

/// Meets balls at their fronts, once `position` holds their centres.
inline void intersect_balls(const DrawShading& surface, FragmentBatch& batch) {
  const RayCaster caster = ray_caster(*surface.draw->lens);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Rays rays = rays_through(caster, load2(batch.pixel, i));
    const Floats3 centre = load3(batch.position, i);
    const Floats3 position = point_at(rays, meet_ball(rays, centre, surface.draw->size).depth);
    store3(batch.position, i, position);
    store3(batch.normal, i, normalized(position - centre));
    store3(batch.face_normal, i, load3(batch.normal, i));
  }
}

inline void intersect(const DrawShading& surface, Wanted wanted, FragmentBatch& batch) {
  find_corners(surface, batch);
  const RayCaster caster = ray_caster(*surface.draw->lens);
  const Primitive primitive = surface.draw->primitive;
  const Mesh& mesh = *surface.mesh;
  batch.has_tangents = wanted.normal && surface.sampler(Slot::kNormal) && mesh.tangents.empty();
  for (int i = 0; i < batch.count; i += kLanes) {
    const Vertices a = fetch_vertices(mesh, batch.corner[0] + i);
    const Vertices b = fetch_vertices(mesh, batch.corner[1] + i);
    const Vertices c = fetch_vertices(mesh, batch.corner[2] + i);
    const ViewTriangles triangle = to_view(surface.to_view, a.position, b.position, c.position);
    SeenAlongRay seen = see_along(rays_through(caster, load2(batch.pixel, i)), triangle);
    if (primitive != Primitive::kTriangle) seen.per_area = splat(0.0F);
    const Floats2 weights = weights_within(primitive, seen);
    Floats3 position = triangle.corner + triangle.to_second * weights.x + triangle.to_third * weights.y;
    const Floats turn = select(seen.per_area < 0, splat(-1.0F), splat(1.0F));
    const Floats side = turn * surface.handedness;
    store2(batch.barycentric, i, weights);
    store(batch.side + i, side);
    store3(batch.position, i, position);
    const Mask is_vast = rough_length(triangle.corner) > kVastRatio * rough_length(position);
    const unsigned vast_lanes = primitive == Primitive::kTriangle ? lane_bits(is_vast) : 0;
    if (vast_lanes != 0) [[unlikely]] {
      intersect_vast_faces(surface, i, vast_lanes, batch);
      position = load3(batch.position, i);
    }

    if (wanted.normal && surface.stretches) {
      // Stretching changes the lengths of normals unequally, which would bias their blend.
      const Floats3 blend = interpolate(view_normal(surface, a.normal), view_normal(surface, b.normal),
                                        view_normal(surface, c.normal), weights);
      store3(batch.normal, i, normalized(blend) * side);
    } else if (wanted.normal) {
      store3(batch.normal, i,
             view_normal(surface, interpolate(a.normal, b.normal, c.normal, weights)) * side);
    }
    if (wanted.face_normal)
      store3(batch.face_normal, i,
             normalized(cross(normalized(triangle.to_second), triangle.to_third)) * turn);
    if (batch.has_tangents) {
      const Tangents tangents = tangents_of(triangle, a.uv, b.uv, c.uv);
      store3(batch.tangent, i, tangents.tangent);
      store3(batch.bitangent, i, tangents.bitangent);
    }
    const Floats2 pixel_size = pixel_size_at(caster, position);
    if (wanted.uvs) {
      Mapped points = texture_points(a.uv, b.uv, c.uv, weights, seen, pixel_size);
      if (vast_lanes != 0) points.at = select(is_vast, load2(batch.uvs.at, i), points.at);
      store_points(batch.uvs, i, points);
    }
    if (wanted.second_uvs) {
      store_points(batch.second_uvs, i,
                   texture_points(fetch_second_uvs(mesh, batch.corner[0] + i),
                                  fetch_second_uvs(mesh, batch.corner[1] + i),
                                  fetch_second_uvs(mesh, batch.corner[2] + i), weights, seen, pixel_size));
    }
  }
  if (primitive == Primitive::kBall) intersect_balls(surface, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
