#if defined(TESSERA_SHADE_LAMP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_LAMP_INL
#undef TESSERA_SHADE_LAMP_INL
#else
#define TESSERA_SHADE_LAMP_INL
#endif

// The way from a point to a lamp, and the light that comes back along it.

#include <functional>
#include "core/shade/lighting.hpp"
#include "core/shade/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Fills a row with the share of a lamp that each point of the batch sees. A lamp without shadows leaves it
/// alone.
using FindVisibility = std::function<void(const Lamp&, Row&)>;

/// Of length 1, and how far away the lamp is, squared.
struct ToLamp {
  Floats3 direction;
  Floats distance_squared;
};

HWY_INLINE ToLamp to_lamp(const Lamp& lamp, Floats3 position) {
  if (!lamp.is_point) return {splat(lamp.place), splat(1.0F)};
  const Floats3 way = splat(lamp.place) - position;
  return {normalized(way), dot(way, way)};
}

/// With nothing in the way.
HWY_INLINE Floats3 lamp_power(const Lamp& lamp, const ToLamp& way) {
  Floats3 power = splat(lamp.power);
  if (lamp.inverse_square) power = power * (1.0F / at_least(way.distance_squared, 1e-20F));
  if (lamp.cone) {
    const Floats inside = clamp(dot(way.direction, splat(Float3(*lamp.cone))) + lamp.cone->w, 0, 1);
    power = power * (inside * inside);
  }
  return power;
}

HWY_INLINE Floats3 power_reaching(const Lamp& lamp, const ToLamp& way, const Row& visibility, int i) {
  const Floats3 power = lamp_power(lamp, way);
  return lamp.shadow.empty() ? power : power * load(visibility + i);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
