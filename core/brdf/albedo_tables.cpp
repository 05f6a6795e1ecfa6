#include "core/brdf/albedo_tables.hpp"

#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/brdf/albedo_tables.cpp"
#include <hwy/foreach_target.h>

#include "core/brdf/microfacet-inl.hpp"
#include "core/brdf/sheen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The mean of `measure(view, roughness, point)` over a Fibonacci lattice of points in the unit square.
template <class Measure>
AlbedoTable integrate(const Measure& measure) {
  constexpr int kSide = AlbedoTable::kSide;
  constexpr int kPoints = 377;
  constexpr int kStep = 233;
  AlbedoTable table{};
  for (int first = 0; first < kSide * kSide; first += kLanes) {
    const Floats n_v =
        at_least(squared(to_floats(lane_numbers() + first % kSide) * (1.0F / (kSide - 1))), 1e-3F);
    const Floats3 view{hn::Sqrt(at_least(1.0F - n_v * n_v, 0)), splat(0.0F), n_v};
    const int row = first / kSide;
    Floats2 sum = splat(Float2(0));
    for (int k = 0; k < kPoints; ++k) {
      const Float2 point = (Float2(k * kStep % kPoints, k) + 0.5F) / static_cast<float>(kPoints);
      sum = sum + measure(view, splat(static_cast<float>(row) / (kSide - 1)), splat(point));
    }
    float means[2][kLanes];
    store(means[0], sum.x * (1.0F / kPoints));
    store(means[1], sum.y * (1.0F / kPoints));
    for (int lane = 0; lane < kLanes; ++lane)
      table.entries[first + lane] = {means[0][lane], means[1][lane], 0, 0};
  }
  return table;
}

AlbedoTable integrate_glossy() {
  return integrate([](Floats3 view, Floats roughness, Floats2 point) HWY_ATTR {
    const Floats2 alpha{at_least(squared(roughness), 1e-4F), at_least(squared(roughness), 1e-4F)};
    const Floats3 facet = sample_facet(alpha, view, point);
    const Floats3 light = mirrored(view, facet);
    const Floats weight = zero_unless(
        light.z > 0, anisotropic_lobe(alpha, light, view) * light.z / facet_density(alpha, light, view));
    const Floats grazing = schlick_weight(clamp(dot(view, facet), 0, 1));
    return Floats2{weight * (1.0F - grazing), weight * grazing};
  });
}

AlbedoTable integrate_sheen() {
  return integrate([](Floats3 view, Floats roughness, Floats2 point) HWY_ATTR {
    // Points crowd towards the horizon, where the lobe is. Their density is 1 / (4π·y).
    const Floats3 light = on_sphere(squared(point.y), 0.5F * point.x);
    return Floats2{
        sheen_lobe(roughness, light.z, view.z, normalized(light + view).z) * light.z * 4.0F * point.y,
        splat(0.0F)};
  });
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
// Every level gives the same bits, so the first to ask makes the table for all.
const tessera::AlbedoTable& tessera::glossy_albedo_table(SimdLevel level) {
  static const AlbedoTable table = TESSERA_CALL_AT_LEVEL(level, integrate_glossy);
  return table;
}

const tessera::AlbedoTable& tessera::sheen_albedo_table(SimdLevel level) {
  static const AlbedoTable table = TESSERA_CALL_AT_LEVEL(level, integrate_sheen);
  return table;
}
#endif
