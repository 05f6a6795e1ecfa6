#if defined(TESSERA_SHADE_NORMAL_MAP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_NORMAL_MAP_INL
#undef TESSERA_SHADE_NORMAL_MAP_INL
#else
#define TESSERA_SHADE_NORMAL_MAP_INL
#endif

// Bends normals by a tangent-space normal map.

#include <cstring>

#include "core/shade/intersect-inl.hpp"
#include "core/shade/sample-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Tangents stored_tangents(const DrawShading& surface, const FragmentBatch& batch, int i,
                                    Floats3 normal) {
  const auto corner = [&](int k) HWY_ATTR {
    return fetch_four_words(surface.mesh->tangents.data(), batch.corner[k] + i);
  };
  const Floats4 first = corner(0);
  const Floats3 tangent = transform_direction(
      surface.to_view, interpolate(xyz(first), xyz(corner(1)), xyz(corner(2)), load2(batch.barycentric, i)));
  return {tangent, cross(normal, tangent) * (first.w * surface.handedness)};
}

HWY_INLINE Tangents derived_tangents(const DrawShading& surface, const Sampler& map,
                                     const FragmentBatch& batch, int i) {
  const bool second_uvs = map && map.texture->uses_second_uvs && !surface.mesh->second_uvs.empty();
  if (batch.has_tangents && !second_uvs) return {load3(batch.tangent, i), load3(batch.bitangent, i)};
  Vertices corners[3];
  for (int k = 0; k < 3; ++k) {
    corners[k] = fetch_vertices(*surface.mesh, batch.corner[k] + i);
    if (second_uvs) corners[k].uv = fetch_second_uvs(*surface.mesh, batch.corner[k] + i);
  }
  return tangents_of(to_view(surface.to_view, corners[0].position, corners[1].position, corners[2].position),
                     corners[0].uv, corners[1].uv, corners[2].uv);
}

/// A map's axes, perpendicular to the normal of the face's front and of length 1.
HWY_INLINE Tangents tangents_around(Floats3 normal, const DrawShading& surface, const Sampler& map,
                                    const FragmentBatch& batch, int i) {
  const Tangents rough = surface.mesh->tangents.empty() ? derived_tangents(surface, map, batch, i)
                                                        : stored_tangents(surface, batch, i, normal);
  const Floats3 tangent = normalized(rough.tangent - normal * dot(normal, rough.tangent));
  const Floats3 across = cross(normal, tangent);
  return {tangent, select(dot(across, rough.bitangent) < 0, -across, across)};
}

/// Fills `bent`, which may be the batch's own normals.
inline void apply_normal_map(const DrawShading& surface, Slot slot, double scale, const FragmentBatch& batch,
                             Row (&bent)[3]) {
  if (!surface.sampler(slot) || surface.draw->primitive != Primitive::kTriangle) {
    if (&bent != &batch.normal) std::memcpy(bent, batch.normal, sizeof batch.normal);
    return;
  }
  Sampled map;
  sample(surface.sampler(slot), surface, batch, Float4(2), map.color, map.alpha);
  const auto strength = static_cast<float>(scale);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats side = load(batch.side + i);
    const Floats3 normal = load3(batch.normal, i) * side;
    const auto [tangent, bitangent] = tangents_around(normal, surface, surface.sampler(slot), batch, i);
    const Floats3 bend = load3(map.color, i) - splat(Float3(1));
    store3(
        bent, i,
        normalized(tangent * (bend.x * strength) + bitangent * (bend.y * strength) + normal * bend.z) * side);
  }
}

inline void bend_normals(const DrawShading& surface, FragmentBatch& batch) {
  apply_normal_map(surface, Slot::kNormal, surface.material().normal_scale, batch, batch.normal);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
