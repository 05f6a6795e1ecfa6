#if defined(TESSERA_PATH_PORTALS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_PORTALS_INL
#undef TESSERA_PATH_PORTALS_INL
#else
#define TESSERA_PATH_PORTALS_INL
#endif

// Directions through the portals.

#include "core/environment/lookup-inl.hpp"
#include "core/path/paths-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// π times the density with which `way_to_portal` gives the direction. 0 if there are none.
inline Floats portal_density(const TracedScene& scene, Floats3 origin, Floats3 direction) {
  const PortalView& view = scene.portals;
  if (view.portals == nullptr) return splat(0.0F);
  constexpr int kSide = Portals::kSide;
  const Floats3 from = transform_point(view.to_box, origin),
                way = transform_direction(view.to_box, direction);
  const auto to_face = [](Floats start, Floats step) HWY_ATTR {
    return select(step > 0, 1.0F - start, start) / at_least(hn::Abs(step), 1e-20F);
  };
  const Floats3 to{to_face(from.x, way.x), to_face(from.y, way.y), to_face(from.z, way.z)};
  const Mask by_x = to.x <= hn::Min(to.y, to.z), by_y = to.y <= to.z;
  const auto along = [&](Floats x, Floats y, Floats z)
                         HWY_ATTR { return select(by_x, x, select(by_y, y, z)); };
  const Floats distance = along(to.x, to.y, to.z), step = along(way.x, way.y, way.z);
  const Floats3 exit = from + way * distance;
  const Floats u = along(exit.y, exit.z, exit.x), v = along(exit.z, exit.x, exit.y);
  const auto bin = [](Floats share) HWY_ATTR { return hn::Floor(clamp(share * float{kSide}, 0, kSide - 1)); };
  const Floats face = along(splat(0.0F), splat(2.0F), splat(4.0F)) + zero_unless(step > 0, splat(1.0F));
  const Ints index = floor_to_ints((face * float{kSide} + bin(v)) * float{kSide} + bin(u));
  const float* chances = view.portals->chances.data();
  const Floats chance =
      hn::GatherIndex(FloatTag(), chances + 1, index) - hn::GatherIndex(FloatTag(), chances, index);
  const Mask leaves = (distance > 0) & (hn::Abs(u - 0.5F) <= 0.5F) & (hn::Abs(v - 0.5F) <= 0.5F);
  return zero_unless(
      leaves,
      clamp(chance * (kPi * kSide * kSide / view.volume) * distance * distance / hn::Abs(step), 0, 1e12F));
}

struct PortalWay {
  Floats3 direction;
  /// Whether it leaves the box at that point, and does not enter it.
  Mask leaves;
};

inline PortalWay way_to_portal(const PortalView& view, Floats3 origin, Floats2 random) {
  constexpr int kSide = Portals::kSide;
  static_assert(kSide == 1 << 5);
  const Picked bin = pick_by_chance(view.portals->chances.data(), splat(0), Portals::kBins, random.x);
  const Floats u = (to_floats(bin.index & (kSide - 1)) + bin.rest) * (1.0F / kSide);
  const Floats v = (to_floats(hn::ShiftRight<5>(bin.index) & (kSide - 1)) + random.y) * (1.0F / kSide);
  const Floats side = to_floats(hn::ShiftRight<10>(bin.index) & 1);
  const Mask by_x = less(bin.index, splat(2 * kSide * kSide)),
             by_y = less(bin.index, splat(4 * kSide * kSide));
  const Floats3 point =
      select(by_x, Floats3{side, u, v}, select(by_y, Floats3{v, side, u}, Floats3{u, v, side}));
  const Floats3 way = point - transform_point(view.to_box, origin);
  return {normalized(transform_direction(view.from_box, way)),
          select(by_x, way.x, select(by_y, way.y, way.z)) * (side - 0.5F) > 0};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
