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
#include "core/simd/elementary-inl.hpp"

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

/// The point lamp that lights a matt surface as an area light does, by Lambert's formula for a polygon. Its
/// `distance_squared` is one over the form factor.
HWY_NOINLINE inline ToLamp to_softbox(const Lamp& lamp, const std::array<Float3, 2>& half_sides,
                                      Floats3 position) {
  const auto [right, up] = half_sides;
  const Floats3 way = splat(lamp.place) - position;
  const Floats3 corners[] = {normalized(way + splat(right + up)), normalized(way + splat(right - up)),
                             normalized(way - splat(right + up)), normalized(way - splat(right - up))};
  Floats3 sum = splat(Float3(0));
  for (int k = 0; k < 4; ++k) {
    const Floats3 across = cross(corners[k], corners[(k + 1) % 4]);
    const Floats per_sine = inverse_length(across);
    sum = sum + across * (per_sine * turns_of(1.0F / per_sine, dot(corners[k], corners[(k + 1) % 4])));
  }
  // From afar the four terms all but cancel, and it is a point anyway.
  const Floats facing = -dot(way, splat(glm::cross(right, up)));
  const Floats far = dot(way, way);
  sum = select(far > 1e4F * glm::dot(right + up, right + up), way * ((4 / kPi) * facing / far / far), sum);
  return {normalized(sum), select(facing > 0, inverse_length(sum), splat(1e30F))};
}

HWY_INLINE ToLamp to_lamp(const Lamp& lamp, Floats3 position) {
  if (!lamp.is_point) return {splat(lamp.place), splat(1.0F)};
  if (lamp.half_sides) return to_softbox(lamp, *lamp.half_sides, position);
  const Floats3 way = splat(lamp.place) - position;
  return {normalized(way), dot(way, way)};
}

/// With nothing in the way.
HWY_INLINE Floats3 lamp_power(const Lamp& lamp, const ToLamp& way) {
  Floats3 power = splat(lamp.power);
  if (lamp.inverse_square) power = power * (1.0F / at_least(way.distance_squared, 1e-20F));
  if (lamp.fading > 0) {
    // As KHR_lights_punctual recommends.
    const Floats share = clamp(way.distance_squared * lamp.fading, 0, 1);
    power = power * (1.0F - share * share);
  }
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
