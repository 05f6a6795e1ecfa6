#if defined(TESSERA_SHADE_FIND_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_FIND_INL
#undef TESSERA_SHADE_FIND_INL
#else
#define TESSERA_SHADE_FIND_INL
#endif

// The first half of shading: finds the point that each fragment shows.

#include "core/shade/map_faces-inl.hpp"
#include "core/shade/shading_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Subframes each sample a part of the pixel.
inline void narrow_footprints(TexturePoints& points, const FragmentBatch& batch) {
  for (int i = 0; i < batch.count; i += kLanes) {
    store2(points.per_x, i, load2(points.per_x, i) * splat(batch.subframe.footprint));
    store2(points.per_y, i, load2(points.per_y, i) * splat(batch.subframe.footprint));
  }
}

/// A screen quad's filter has the pixel's mean already, and more samples of it would only blur footage.
inline bool ignores_jitter(const DrawShading& surface) {
  return surface.mapping.on_screen && surface.sampler(Slot::kColor).filter != Filter::kNearest;
}

/// Does no more than the surface needs: an unlit quad, say, never fetches a vertex.
inline void find_surface(const DrawShading& surface, bool normal, bool face_normal, bool uvs,
                         FragmentBatch& batch) {
  const bool second_uvs =
      surface.uses_textures && surface.bound->uses_second_uvs && !surface.mesh->second_uvs.empty();
  const Wanted wanted{normal, face_normal, uvs && !surface.maps_faces, second_uvs};
  const bool intersects = normal || wanted.uvs || second_uvs || surface.uses_vertex_colors;
  PerVector<ViewTriangles> triangles;
  if (intersects) {
    find_triangles(surface, batch, triangles);
    if (choose_shading_points(surface, &triangles, batch)) find_triangles(surface, batch, triangles);
  } else if (uvs) {
    choose_shading_points(surface, nullptr, batch);
  }
  const bool is_jittered = batch.subframe.footprint != 1;
  for (int i = 0; is_jittered && uvs && ignores_jitter(surface) && i < batch.count; i += kLanes)
    store2(batch.pixel, i, load2(batch.pixel, i) + splat(batch.subframe.jitter));
  if (intersects) intersect(surface, wanted, triangles, batch);
  if (uvs && surface.maps_faces) map_faces(surface, batch);
  if (!is_jittered || ignores_jitter(surface)) return;
  if (uvs) narrow_footprints(batch.uvs, batch);
  if (second_uvs) narrow_footprints(batch.second_uvs, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
