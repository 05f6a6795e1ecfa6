#if defined(TESSERA_SHADE_MATERIAL_MAPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_MATERIAL_MAPS_INL
#undef TESSERA_SHADE_MATERIAL_MAPS_INL
#else
#define TESSERA_SHADE_MATERIAL_MAPS_INL
#endif

// The maps that every lit shading has.

#include "core/shade/sample-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The share of ambient and environment light that reaches each fragment, in the first row of its colour.
inline void sample_occlusion(const DrawShading& surface, const FragmentBatch& batch, Sampled& open) {
  sample(surface.sampler(Slot::kOcclusion), surface, batch, Float4(1), open.color, open.alpha);
  const auto strength = static_cast<float>(surface.material().occlusion_strength);
  for (int i = 0; i < batch.count; i += kLanes)
    store(open.color[0] + i, 1.0F + strength * (load(open.color[0] + i) - 1.0F));
}

inline void add_emission(const DrawShading& surface, FragmentBatch& batch) {
  Sampled glow;
  sample(surface.sampler(Slot::kEmissive), surface, batch, Float4(surface.material().emissive, 1), glow.color,
         glow.alpha);
  for (int i = 0; i < batch.count; i += kLanes) {
    store3(batch.color, i, load3(batch.color, i) + load3(glow.color, i) * load(batch.alpha + i));
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
