#if defined(TESSERA_SHADE_GOURAUD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_GOURAUD_INL
#undef TESSERA_SHADE_GOURAUD_INL
#else
#define TESSERA_SHADE_GOURAUD_INL
#endif

// Phong's light, evaluated once for each face (flat shading) or at the vertices (Gouraud shading).

#include "core/shade/intersect-inl.hpp"
#include "core/shade/phong-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline void sum_lights_at(const DrawShading& surface, const Lighting& lighting,
                          const FindVisibility& find_visibility, const FragmentBatch& batch,
                          const Row (&positions)[3], const Row (&normals)[3], LightSums& sums) {
  alignas(64) Row to_viewer[3];
  for (int i = 0; i < batch.count && !is_black(surface.material().specular); i += kLanes)
    store3(to_viewer, i, towards_viewer(surface, load3(positions, i)));
  sum_lights(surface, lighting, find_visibility, batch, {positions, normals, to_viewer}, sums);
}

inline void sum_lights_per_face(const DrawShading& surface, const Lighting& lighting,
                                const FindVisibility& find_visibility, const FragmentBatch& batch,
                                LightSums& sums) {
  alignas(64) Row centres[3];
  for (int i = 0; i < batch.count + kLanes - 1; ++i) {
    for (int axis = 0; axis < 3; ++axis) centres[axis][i] = surface.face_centres[batch.primitive[i]][axis];
  }
  for (int i = 0; i < batch.count; i += kLanes)
    store3(centres, i, transform_point(surface.to_view, load3(centres, i)));
  sum_lights_at(surface, lighting, find_visibility, batch, centres, batch.face_normal, sums);
}

inline void sum_lights_per_vertex(const DrawShading& surface, const Lighting& lighting,
                                  const FindVisibility& find_visibility, const FragmentBatch& batch,
                                  LightSums& sums) {
  LightSums at_corner[3] = {};
  for (int k = 0; k < 3; ++k) {
    alignas(64) Row positions[3];
    alignas(64) Row normals[3];
    for (int i = 0; i < batch.count; i += kLanes) {
      const Vertices vertex = fetch_vertices(*surface.mesh, batch.corner[k] + i);
      store3(positions, i, transform_point(surface.to_view, vertex.position));
      store3(normals, i, view_normal(surface, vertex.normal) * load(batch.side + i));
    }
    sum_lights_at(surface, lighting, find_visibility, batch, positions, normals, at_corner[k]);
  }
  for (const auto term : {&LightSums::diffuse, &LightSums::shine}) {
    for (int i = 0; i < batch.count; i += kLanes) {
      store3(sums.*term, i,
             interpolate(load3(at_corner[0].*term, i), load3(at_corner[1].*term, i),
                         load3(at_corner[2].*term, i), load2(batch.barycentric, i)));
    }
  }
}

inline void light_coarsely(const DrawShading& surface, const Lighting& lighting,
                           const FindVisibility& find_visibility, FragmentBatch& batch) {
  LightSums sums;
  (surface.shading == Shading::kFlat ? sum_lights_per_face : sum_lights_per_vertex)(
      surface, lighting, find_visibility, batch, sums);
  reflect_sums(surface, sums, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
