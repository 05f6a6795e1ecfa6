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
  const int end = batch.count + kLanes - 1;
  // A dense mesh is not in the cache, and short loops can wait for many lines at once.
  constexpr std::size_t kMostCachedVertices = 16384;
  const bool is_dense = surface.mesh->vertices.size() > kMostCachedVertices;
  for (int i = 0; is_dense && i < end; ++i) hwy::Prefetch(primitives + batch.primitive[i]);
  for (int i = 0; i < end; ++i) {
    const Triangle corners = primitives[batch.primitive[i]];
    batch.corner[0][i] = static_cast<std::int32_t>(corners[0]);
    batch.corner[1][i] = static_cast<std::int32_t>(corners[1]);
    batch.corner[2][i] = static_cast<std::int32_t>(corners[2]);
  }
  for (int i = 0; is_dense && i < end; ++i) {
    hwy::Prefetch(vertices + batch.corner[0][i]);
    hwy::Prefetch(vertices + batch.corner[2][i]);
  }
}

HWY_INLINE ViewTriangles fetch_triangles(const DrawShading& surface, const std::int32_t* a,
                                         const std::int32_t* b, const std::int32_t* c) {
  const Mesh& mesh = *surface.mesh;
  return to_view(surface.to_view, fetch_vertices(mesh, a).position, fetch_vertices(mesh, b).position,
                 fetch_vertices(mesh, c).position);
}

inline void find_triangles(const DrawShading& surface, FragmentBatch& batch,
                           PerVector<ViewTriangles>& triangles) {
  find_corners(surface, batch);
  for (int i = 0; i < batch.count; i += kLanes)
    triangles[i] = fetch_triangles(surface, batch.corner[0] + i, batch.corner[1] + i, batch.corner[2] + i);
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

HWY_INLINE Floats turn_of(const SeenAlongRay& seen) {
  return select(seen.per_area < 0, splat(-1.0F), splat(1.0F));
}

/// Fills `barycentric`, `side` and `position`.
inline void meet_triangles(const DrawShading& surface, const PerVector<ViewTriangles>& triangles,
                           PerVector<SeenAlongRay>& seen, FragmentBatch& batch) {
  const RayCaster caster = ray_caster(*surface.draw->lens);
  const Primitive primitive = surface.draw->primitive;
  for (int i = 0; i < batch.count; i += kLanes) {
    seen[i] = see_along(rays_through(caster, load2(batch.pixel, i)), triangles[i]);
    if (primitive != Primitive::kTriangle) seen[i].per_area = splat(0.0F);
  }
  for (int i = 0; i < batch.count; i += kLanes) {
    const ViewTriangles& triangle = triangles[i];
    const Floats2 weights = weights_within(primitive, seen[i]);
    store2(batch.barycentric, i, weights);
    store(batch.side + i, turn_of(seen[i]) * surface.handedness);
    store3(batch.position, i,
           triangle.corner + triangle.to_second * weights.x + triangle.to_third * weights.y);
  }
}

/// In view space, and not yet of length 1.
HWY_INLINE Floats3 blend_normals(const DrawShading& surface, Floats3 a, Floats3 b, Floats3 c,
                                 Floats2 weights) {
  if (!surface.stretches) return transform_direction(surface.normals_to_view, interpolate(a, b, c, weights));
  // Stretching changes the lengths of normals unequally, which would bias their blend.
  return interpolate(view_normal(surface, a), view_normal(surface, b), view_normal(surface, c), weights);
}

/// Each step is a loop of its own. A processor overlaps the turns of a short loop, but in a long one it waits
/// for every division.
inline void intersect(const DrawShading& surface, Wanted wanted, const PerVector<ViewTriangles>& triangles,
                      FragmentBatch& batch) {
  const RayCaster caster = ray_caster(*surface.draw->lens);
  const Primitive primitive = surface.draw->primitive;
  const Mesh& mesh = *surface.mesh;
  PerVector<SeenAlongRay> seen;
  meet_triangles(surface, triangles, seen, batch);
  batch.has_tangents = wanted.normal && surface.sampler(Slot::kNormal) && mesh.tangents.empty();
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats2 weights = load2(batch.barycentric, i);
    const Mask is_vast =
        rough_length(triangles[i].corner) > kVastRatio * rough_length(load3(batch.position, i));
    const unsigned vast_lanes = primitive == Primitive::kTriangle ? lane_bits(is_vast) : 0;
    if (vast_lanes != 0) [[unlikely]]
      intersect_vast_faces(surface, i, vast_lanes, batch);

    const Vertices a = fetch_vertices(mesh, batch.corner[0] + i);
    const Vertices b = fetch_vertices(mesh, batch.corner[1] + i);
    const Vertices c = fetch_vertices(mesh, batch.corner[2] + i);
    if (wanted.normal) store3(batch.normal, i, blend_normals(surface, a.normal, b.normal, c.normal, weights));
    if (batch.has_tangents) {
      const Tangents tangents = tangents_of(triangles[i], a.uv, b.uv, c.uv);
      store3(batch.tangent, i, tangents.tangent);
      store3(batch.bitangent, i, tangents.bitangent);
    }
    const Floats2 pixel_size = pixel_size_at(caster, load3(batch.position, i));
    if (wanted.uvs) {
      Mapped points = texture_points(a.uv, b.uv, c.uv, weights, seen[i], pixel_size);
      if (vast_lanes != 0) points.at = select(is_vast, load2(batch.uvs.at, i), points.at);
      store_points(batch.uvs, i, points);
    }
    if (wanted.second_uvs) {
      store_points(batch.second_uvs, i,
                   texture_points(fetch_second_uvs(mesh, batch.corner[0] + i),
                                  fetch_second_uvs(mesh, batch.corner[1] + i),
                                  fetch_second_uvs(mesh, batch.corner[2] + i), weights, seen[i], pixel_size));
    }
  }
  for (int i = 0; wanted.normal && i < batch.count; i += kLanes)
    store3(batch.normal, i, normalized(load3(batch.normal, i)) * load(batch.side + i));
  for (int i = 0; wanted.face_normal && i < batch.count; i += kLanes)
    store3(batch.face_normal, i,
           normalized(cross(normalized(triangles[i].to_second), triangles[i].to_third)) * turn_of(seen[i]));
  if (primitive == Primitive::kBall) intersect_balls(surface, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
