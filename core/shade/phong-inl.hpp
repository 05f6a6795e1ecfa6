#if defined(TESSERA_SHADE_PHONG_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_PHONG_INL
#undef TESSERA_SHADE_PHONG_INL
#else
#define TESSERA_SHADE_PHONG_INL
#endif

// Blinn-Phong light, evaluated per face (flat), per vertex (Gouraud) or per pixel (Phong).

#include "core/shade/sample-inl.hpp"
#include "core/shade/shadow-inl.hpp"
#include "core/shade/studio-inl.hpp"
#include "core/simd/elementary-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Floats3 towards_viewer(const DrawShading& surface, Floats3 position) {
  return surface.draw->lens->orthographic ? splat(Float3(0, 0, 1)) : normalized(splat(Float3(0)) - position);
}

/// The share of ambient and environment light that reaches each fragment, in the first row of its colour.
inline void sample_occlusion(const DrawShading& surface, const FragmentBatch& batch, Sampled& open) {
  sample(surface.bound->occlusion, surface, batch, Float4(1), open.color, open.alpha);
  const auto strength = static_cast<float>(surface.bound->material->occlusion_strength);
  for (int i = 0; i < batch.count; i += kLanes)
    store(open.color[0] + i, 1.0F + strength * (load(open.color[0] + i) - 1.0F));
}

/// What multiplies the base colour, and what multiplies the specular colour.
struct alignas(64) LightSums {
  Row diffuse[3];
  Row shine[3];
};

/// Lights the given points. Shadows always fall on the fragments' own.
inline void sum_lights(const DrawShading& surface, const Lighting& lighting, const FragmentBatch& batch,
                       const Row (&positions)[3], const Row (&normals)[3], LightSums& sums) {
  const Material& material = *surface.bound->material;
  const bool shines = !is_black(material.specular);
  const auto shininess = static_cast<float>(material.shininess);
  const int count = batch.count;
  Sampled open;
  if (surface.bound->occlusion) sample_occlusion(surface, batch, open);
  for (int i = 0; i < count; i += kLanes) {
    Floats3 surround = splat(lighting.ambient);
    if (!is_black(lighting.environment))
      surround = surround + splat(lighting.environment) * studio(load3(normals, i), splat(1.0F));
    store3(sums.diffuse, i, surface.bound->occlusion ? surround * load(open.color[0] + i) : surround);
    if (shines) store3(sums.shine, i, splat(Float3(0)));
  }
  for (const Lamp& lamp : lighting.lamps) {
    alignas(64) Row visibility;
    find_visibility(lamp, surface, batch, visibility);
    for (int i = 0; i < count; i += kLanes) {
      const Floats3 position = load3(positions, i);
      const Floats3 normal = load3(normals, i);
      const ToLamp way = to_lamp(lamp, position);
      const Floats3 power = power_reaching(lamp, way, visibility, i);
      const Floats facing = at_least(dot(normal, way.direction), 0);
      store3(sums.diffuse, i, load3(sums.diffuse, i) + power * facing);
      if (!shines) continue;
      const Floats3 halfway = normalized(way.direction + towards_viewer(surface, position));
      const Floats highlight =
          zero_unless(facing > 0, fraction_to_the_power(dot(normal, halfway), shininess));
      store3(sums.shine, i, load3(sums.shine, i) + power * highlight);
    }
  }
}

inline void sum_lights_per_face(const DrawShading& surface, const Lighting& lighting,
                                const FragmentBatch& batch, LightSums& sums) {
  alignas(64) Row centres[3];
  for (int i = 0; i < batch.count + kLanes - 1; ++i) {
    for (int axis = 0; axis < 3; ++axis) centres[axis][i] = surface.face_centres[batch.primitive[i]][axis];
  }
  for (int i = 0; i < batch.count; i += kLanes)
    store3(centres, i, transform_point(surface.to_view, load3(centres, i)));
  sum_lights(surface, lighting, batch, centres, batch.face_normal, sums);
}

inline void sum_lights_per_vertex(const DrawShading& surface, const Lighting& lighting,
                                  const FragmentBatch& batch, LightSums& sums) {
  LightSums at_corner[3] = {};
  for (int k = 0; k < 3; ++k) {
    alignas(64) Row positions[3];
    alignas(64) Row normals[3];
    for (int i = 0; i < batch.count; i += kLanes) {
      const Vertices vertex = fetch_vertices(*surface.mesh, batch.corner[k] + i);
      store3(positions, i, transform_point(surface.to_view, vertex.position));
      store3(normals, i, view_normal(surface, vertex.normal) * load(batch.side + i));
    }
    sum_lights(surface, lighting, batch, positions, normals, at_corner[k]);
  }
  for (const auto term : {&LightSums::diffuse, &LightSums::shine}) {
    for (int i = 0; i < batch.count; i += kLanes) {
      store3(sums.*term, i,
             interpolate(load3(at_corner[0].*term, i), load3(at_corner[1].*term, i),
                         load3(at_corner[2].*term, i), load2(batch.barycentric, i)));
    }
  }
}

/// Replaces the base colour with the light that leaves the surface.
inline void light_phong(const DrawShading& surface, const Lighting& lighting, FragmentBatch& batch) {
  LightSums sums;
  if (surface.shading == Shading::kFlat) {
    sum_lights_per_face(surface, lighting, batch, sums);
  } else if (surface.shading == Shading::kGouraud) {
    sum_lights_per_vertex(surface, lighting, batch, sums);
  } else {
    sum_lights(surface, lighting, batch, batch.position, batch.normal, sums);
  }
  const Float3 specular = surface.bound->material->specular;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 matt = load3(batch.color, i) * load3(sums.diffuse, i);
    store3(batch.color, i,
           is_black(specular) ? matt : matt + splat(specular) * load3(sums.shine, i) * load(batch.alpha + i));
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
