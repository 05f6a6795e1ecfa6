#include "tests/path/path_fixture.hpp"

namespace tessera {
namespace {

double refracted(double angle, double ior) { return std::asin(std::sin(angle) / ior); }

/// Fresnel's sine and tangent laws, for unpolarised light.
double reflectance(double angle, double ior = 1.5) {
  if (angle == 0) return std::pow((ior - 1) / (ior + 1), 2);
  const double less = angle - refracted(angle, ior), more = angle + refracted(angle, ior);
  return (std::pow(std::sin(less) / std::sin(more), 2) + std::pow(std::tan(less) / std::tan(more), 2)) / 2;
}

/// With all the reflections within it, where one crossing leaves `left`.
Vec3 through_slab(double r, Vec3 left = Vec3(1)) {
  return (1 - r) * (1 - r) * left / (1.0 - r * r * left * left);
}

class TracedGlass : public PathTest {
 protected:
  static std::string thin(std::string_view keys = "") {
    return fmt::format(R"("shading": "pbr", "transmission": 1, "roughness": 0{}{})", keys.empty() ? "" : ", ",
                       keys);
  }
  /// The thickness that it states is not the real one.
  static std::string solid(std::string_view keys = "") { return thin(keys) + R"(, "thickness": 0.123)"; }

  /// From height 1 to height 2.
  static std::string slab(const std::string& material) {
    return shape("cube", material, {0, 1.5, 0}, {40, 0.5, 40});
  }

  /// The view goes down and towards +X, and is at (0, 2, 0) on its way.
  static std::string slanting(double angle) {
    return looking_at({0, 2, 0}, {-std::sin(angle), std::cos(angle), 0});
  }

  const Vec3 amber_{light_of(0xf0), light_of(0xc0), light_of(0x60)};
};

class Glass : public TracedGlass, public testing::WithParamInterface<const char*> {
 protected:
  static bool is_direct() { return std::string_view(GetParam()) == "direct"; }

  Vec3 seen(const std::vector<std::string>& objects, double angle) {
    return measure({.objects = objects, .camera = slanting(angle), .subframes = 16, .lighting = GetParam()});
  }

  /// In one channel, the view through the glass lands on the floor at `x`.
  void expect_to_land_at(double x, const std::string& glass, double angle, int channel = 1) {
    EXPECT_GT(seen({glass, left_of(x + 0.003, kBright, 0)}, angle)[channel], 0.5) << angle << " " << channel;
    EXPECT_LT(seen({glass, left_of(x - 0.003, kBright, 0)}, angle)[channel], 0.01) << angle << " " << channel;
  }
};

INSTANTIATE_TEST_SUITE_P(Lighting, Glass, testing::ValuesIn(kLightings),
                         [](const auto& test) { return test.param; });

TEST_P(Glass, ASlabShiftsTheViewBySnellsLaw) {
  for (const double ior : {1.0, 1.33, 2.0})
    for (const double angle : {0.3, 1.0})
      expect_to_land_at(std::tan(refracted(angle, ior)) + std::tan(angle),
                        slab(solid(fmt::format(R"("ior": {})", ior))), angle);
}

TEST_P(Glass, AMirroredOrCulledSolidStillHasAnInside) {
  const double x = std::tan(refracted(0.8, 1.5)) + std::tan(0.8);
  expect_to_land_at(x, shape("cube", solid(), {0, 1.5, 0}, {-40, 0.5, 40}), 0.8);
  expect_to_land_at(x, slab(solid(R"("cull": "back")")), 0.8);
}

TEST_P(Glass, ThinGlassTintsAndDoesNotBend) {
  expect_to_land_at(2 * std::tan(0.8), slab(thin()), 0.8);
  EXPECT_THAT(seen({level(thin(R"("color": "#f0c060")"), 2), level(kBright)}, 0),
              IsAbout(amber_ * 0.96, 0.005));
}

TEST_P(Glass, ASlabPassesWhatFresnelsLawsLeave) {
  for (const double ior : {1.33, 1.5, 2.4})
    for (const double angle : {0.0, 0.6, 1.0, 1.3}) {
      // Direct light ends after three reflections, so it lacks the terms from the fourth on.
      const double r = reflectance(angle, ior), lost = is_direct() ? std::pow(r, 4) : 0;
      EXPECT_THAT(seen({slab(solid(fmt::format(R"("ior": {})", ior))), level(kBright)}, angle),
                  IsAbout(through_slab(r) * (1 - lost), 0.005))
          << ior << " " << angle;
    }
}

TEST_P(Glass, ASlabReflectsTheRest) {
  for (const double angle : {0.0, 0.6, 1.0})
    EXPECT_THAT(measure({.objects = {slab(solid()), level(unlit("#000"))},
                         .lights = kAmbient,
                         .camera = slanting(angle),
                         .lighting = GetParam()}),
                IsAbout(1.0 - through_slab(reflectance(angle)), 0.01))
        << angle;
}

TEST_P(Glass, TheSideOfABlockReflectsTotally) {
  // The ray meets the side at x = 0.2, and leaves the bottom heading back.
  const double x = 0.4 - std::tan(refracted(0.8, 1.5)) - std::tan(0.8);
  EXPECT_THAT(seen({shape("cube", solid(), {-1.8, 1.5, 0}, {2, 0.5, 2}),
                    shape("plane", kBright, {x, 0, 0}, Vec3(0.01))},
                   0.8),
              IsAbout(std::pow(1 - reflectance(0.8), 2), 0.005));
}

TEST_P(Glass, LightFadesByTheDistanceTravelled) {
  for (const double distance : {0.5, 3.0}) {
    const std::string glass =
        slab(solid(fmt::format(R"("attenuation_color": "#f0c060", "attenuation_distance": {})", distance)));
    for (const double angle : {0.0, 1.0}) {
      const Vec3 left = glm::pow(amber_, Vec3(1 / std::cos(refracted(angle, 1.5)) / distance));
      EXPECT_THAT(seen({glass, level(kBright)}, angle),
                  IsAbout(through_slab(reflectance(angle), left), 0.005));
    }
    EXPECT_THAT(seen({glass, level(kBright, 1.75)}, 0),
                IsAbout(0.96 * glm::pow(amber_, Vec3(0.25 / distance)), 0.005));
  }
}

// KHR_materials_dispersion puts red and blue (ior - 1) · dispersion / 40 to either side.
TEST_P(Glass, DispersionBendsBlueMost) {
  for (int channel = 0; channel < 3; ++channel)
    expect_to_land_at(std::tan(refracted(1, 1.5 + (channel - 1) * 0.5 * 4 / 40)) + std::tan(1),
                      slab(solid(R"("dispersion": 4)")), 1, channel);
}

TEST_P(Glass, RoughGlassBlursAnEdge) {
  const std::string frosted =
      slab(R"("shading": "pbr", "transmission": 1, "thickness": 1, "roughness": 0.6)");
  const double far = seen({frosted, left_of(-0.1, kBright, 0)}, 0).g,
               near = seen({frosted, left_of(0.1, kBright, 0)}, 0).g;
  EXPECT_GT(far, 0.1);
  EXPECT_GT(near, far + 0.1);
  EXPECT_LT(near, 0.8);
}

TEST_P(Glass, ItIsSeeThroughOnATransparentBackground) {
  const auto alpha_of = [&](const std::vector<std::string>& objects) {
    return mean_alpha(light_of_shot({.objects = objects,
                                     .lights = kAmbient,
                                     .camera = slanting(0),
                                     .lighting = GetParam(),
                                     .background = "transparent"}));
  };
  EXPECT_NEAR(alpha_of({level(thin(), 2)}), 0.04, 0.005);
  EXPECT_NEAR(alpha_of({slab(solid())}), 1 - through_slab(0.04).g, 0.005);
  EXPECT_NEAR(alpha_of({level(thin(R"("color": "#bbb")"), 2)}), 1 - 0.96 * light_of(0xbb), 0.005);
  EXPECT_NEAR(alpha_of({slab(solid()), level(kBlack)}), 1, 1e-4);
}

TEST_P(Glass, ItShowsTheBackgroundUnlessThePanoramaIsVisible) {
  Snapshot snapshot = snapshot_of(
      {.objects = {level(thin(), 2)}, .camera = slanting(0), .lighting = GetParam(), .background = "#00f"});
  snapshot.lights = {sky(32, [](Vec3 way) { return Float3(way.y < -0.5 ? 1 : 0, 0, 0); })};
  EXPECT_THAT(mean_of(light_in(snapshot)), IsAbout(Vec3(0, 0, 0.96), 0.01));
  snapshot.lights[0].visible = true;
  EXPECT_THAT(mean_of(light_in(snapshot)), IsAbout(Vec3(0.96, 0, 0), 0.01));
}

TEST_P(Glass, ALampsLightPassesStraightThrough) {
  const auto under = [&](const std::string& glass) {
    return measure({.objects = {glass, level(kMatt)},
                    .lights = R"({"type": "directional", "direction": [0, -1, 0], "shadows": true})",
                    .camera = looking_at(Vec3(0)),
                    .lighting = GetParam(),
                    .bounces = 0});
  };
  // A shadow map has no colour, and each face in it passes four fifths.
  EXPECT_THAT(under(level(thin(R"("color": "#f0c060")"), 2)),
              IsAbout(is_direct() ? Vec3(0.8) : 0.96 * amber_, 0.01));
  // A shadow ray loses the reflection only where it enters.
  EXPECT_THAT(under(slab(solid(R"("attenuation_color": "#f0c060", "attenuation_distance": 0.5)"))),
              IsAbout(is_direct() ? Vec3(0.8 * 0.8) : 0.96 * amber_ * amber_, 0.01));
}

TEST_F(TracedGlass, ABallFocusesAPanelButNotALamp) {
  // A ball's focal length is n / (2 (n - 1)) radii. With bounces, it would also mirror the lit floor.
  const Shot lamp{.objects = {ball(solid(), {0, 1.5, 0}), level(kMatt)},
                  .lights = kNoon,
                  .camera = looking_at(Vec3(0)),
                  .bounces = 0};
  EXPECT_THAT(measure(lamp), IsAbout(0.96, 0.01));
  Shot panel{.objects = {shape("plane", R"("color": "#000", "emissive": "#fff")", {0, 10, 0}), level(kMatt)},
             .camera = lamp.camera};
  const double bare = measure(panel).g;
  panel.objects.push_back(lamp.objects[0]);
  EXPECT_GT(measure(panel).g, 10 * bare);
}

}  // namespace
}  // namespace tessera
