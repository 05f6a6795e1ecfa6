#if defined(TESSERA_SHADE_LIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_LIGHT_INL
#undef TESSERA_SHADE_LIGHT_INL
#else
#define TESSERA_SHADE_LIGHT_INL
#endif

// The second half of shading: lights points that have been found. It reads the batch's rows, and for a normal
// map the mesh's tangents, but knows nothing of the lens or the pixel.

#include "core/shade/normal_map-inl.hpp"
#include "core/shade/pbr-inl.hpp"
#include "core/shade/phong-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline bool needs_viewer(const DrawShading& surface) {
  return surface.shading == Shading::kPbr || !is_black(surface.material().specular);
}

/// A clear coat dims the glow beneath it.
inline void add_emission(const DrawShading& surface, FragmentBatch& batch, const Brdfs* coated = nullptr) {
  const Float3 emissive = surface.material().emissive * surface.material().emissive_strength;
  if (is_black(emissive)) return;
  Sampled glow;
  sample(surface.sampler(Slot::kEmissive), surface, batch, Float4(emissive, 1), glow.color, glow.alpha);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats share = coated ? load(batch.alpha + i) * (1.0F - (*coated)[i].coat) : load(batch.alpha + i);
    store3(batch.color, i, load3(batch.color, i) + load3(glow.color, i) * share);
  }
}

/// Replaces the base colour with the light that is reflected and emitted.
inline void light_points(const DrawShading& surface, const Lighting& lighting,
                         const FindVisibility& find_visibility, FragmentBatch& batch) {
  if (surface.shading != Shading::kPbr) {
    bend_normals(surface, batch);
    light_phong(surface, lighting, find_visibility, batch);
    return add_emission(surface, batch);
  }
  Brdfs brdfs;
  read_brdfs(surface, batch, brdfs);
  reflect_direct_light(surface, lighting, find_visibility, brdfs, batch);
  add_emission(surface, batch, surface.bound->lobes.clearcoat ? &brdfs : nullptr);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
