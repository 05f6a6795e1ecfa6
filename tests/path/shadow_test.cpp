#include "tests/path/path_fixture.hpp"

namespace tessera {
namespace {

class TracedLight : public PathTest {
 protected:
  /// The light of a white floor at a point, under other objects.
  Vec3 on_floor(Vec3 point, std::vector<std::string> objects, const std::string& lights = "") {
    objects.push_back(level(kMatt));
    return measure({.objects = objects, .lights = lights, .camera = looking_at(point), .bounces = 0});
  }

  /// Lambert's formula for the share of a level point's sky that a polygon fills.
  static double form_factor(Vec3 point, const std::array<Vec3, 4>& corners) {
    double sum = 0;
    for (int k = 0; k < 4; ++k) {
      const Vec3 a = glm::normalize(corners[k] - point), b = glm::normalize(corners[(k + 1) % 4] - point);
      sum += std::acos(glm::dot(a, b)) * glm::normalize(glm::cross(a, b)).y;
    }
    return std::abs(sum) / (2 * std::numbers::pi);
  }

  /// The light at `x` from a round lamp, past `left_of(0, ..., 1)`. The lamp's axis is in the plane z = 0.
  static double past_an_edge(double x, Vec3 axis, double half_angle) {
    constexpr int kSteps = 80;
    const Vec3 aside(axis.y, -axis.x, 0);
    double passing = 0, all = 0;
    for (int i = 0; i < kSteps * kSteps; ++i) {
      const double cosine = std::lerp(1.0, std::cos(half_angle), (i + 0.5) / (kSteps * kSteps));
      const double golden_turn = 2 * std::numbers::pi * std::numbers::phi * i;
      const Vec3 way = axis * cosine + aside * (std::sqrt(1 - cosine * cosine) * std::cos(golden_turn));
      all += way.y;
      if (x + way.x / way.y > 0) passing += way.y;
    }
    return axis.y * passing / all;
  }

  static constexpr const char* kGlow = R"("color": "#000", "emissive": "#fff", "emissive_strength": 5)";
  /// It faces up.
  const std::array<Vec3, 4> panel_{Vec3(-1, 1, -0.5), Vec3(1, 1.5, -0.5), Vec3(1, 1.5, 0.5),
                                   Vec3(-1, 1, 0.5)};
};

TEST_F(TracedLight, ABallHidesItsShareOfTheSky) {
  for (const double x : {0.0, 0.7, 1.5, 3.0})
    EXPECT_THAT(on_floor({x, 0, 0}, {ball(kBlack, {0, 1.2, 0})}, kAmbient),
                IsAbout(1 - hidden_by_ball({x, 1.2, 0}), 0.01))
        << x;
}

TEST_F(TracedLight, APanoramaCastsTheShadowOfItsBrightPart) {
  // The roof hides the left half of the sky from 45° down, which leaves sin 45° of that half's light.
  for (const double side : {-1.0, 1.0}) {
    Snapshot snapshot =
        snapshot_of({.objects = {level(kMatt), left_of(-1, kBlack, 1)}, .camera = looking_at(Vec3(0))});
    snapshot.lights = {sky(128, [&](Vec3 way) { return Float3(way.x * side > 0 ? 2 : 0); })};
    EXPECT_THAT(mean_of(light_in(snapshot)), IsAbout(side > 0 ? 1 : std::sqrt(0.5), 0.02)) << side;
  }
}

TEST_F(TracedLight, APenumbraIsThePartOfTheLampThatShows) {
  for (const double x : {-0.4, -0.15, -0.05, 0.0, 0.1, 0.2, 0.4}) {
    const auto lit_by = [&](const char* lamp) { return on_floor({x, 0, 0}, {left_of(0, kBlack, 1)}, lamp); };
    EXPECT_THAT(lit_by(R"({"type": "directional", "direction": [0, -1, 0], "angle": 30})"),
                IsAbout(past_an_edge(x, {0, 1, 0}, glm::radians(15.0)), 0.01))
        << x;
    const Vec3 way(-x, 3, 0);
    const double expected = past_an_edge(x, glm::normalize(way), std::asin(0.5 / glm::length(way)));
    EXPECT_THAT(lit_by(R"({"type": "point", "position": [0, 3, 0], "radius": 0.5})"), IsAbout(expected, 0.01))
        << x;
    EXPECT_THAT(
        lit_by(
            R"({"type": "spot", "position": [0, 3, 0], "direction": [0, -1, 0], "inner": 40, "radius": 0.5})"),
        IsAbout(expected, 0.01))
        << x;
  }
}

TEST_F(TracedLight, EveryLampCastsAShadowUnlessItSaysNot) {
  for (const char* lamp :
       {R"("type": "directional", "direction": [0, -1, 0])", R"("type": "point", "position": [0, 3, 0])",
        R"("type": "spot", "position": [0, 3, 0], "direction": [0, -1, 0])"}) {
    const auto under = [&](double y, const char* keys) {
      return on_floor(Vec3(0), {level(kBlack, y)}, fmt::format("{{{}{}}}", lamp, keys));
    };
    EXPECT_THAT(under(1, ""), IsAbout(0.0, 0)) << lamp;
    EXPECT_THAT(under(1, R"(, "shadows": true)"), IsAbout(0.0, 0)) << lamp;
    EXPECT_THAT(under(1, R"(, "shadows": false)"), IsAbout(1.0, 1e-3)) << lamp;
  }
}

TEST_F(TracedLight, WhatIsBeyondALampCastsNoShadow) {
  EXPECT_THAT(on_floor(Vec3(0), {level(kBlack, 3.01)}, R"({"type": "point", "position": [0, 3, 0]})"),
              IsAbout(1.0, 1e-3));
}

TEST_F(TracedLight, ManyLampsAddUp) {
  std::vector<std::string> lamps;
  double sum = 0;
  for (int i = 0; i < 24; ++i) {
    const Vec3 place{uniform(-3, 3), uniform(2, 4), uniform(-3, 3)};
    const double intensity = uniform(0, 1);
    lamps.push_back(fmt::format(
        R"({{"type": "point", "position": {}, "intensity": {}, "falloff": "inverse-square", "shadows": {}}})",
        json(place), intensity, i % 3 != 0));
    if (place.x > 0 || i % 3 == 0) sum += intensity * place.y / std::pow(glm::length(place), 3);
  }
  EXPECT_THAT(on_floor(Vec3(0), {left_of(0, kBlack, 1)}, fmt::to_string(fmt::join(lamps, ", "))),
              IsWithin(0.015, Vec3(sum)));
}

TEST_F(TracedLight, APanelGivesItsFormFactor) {
  for (const Vec3 point : {Vec3(0), Vec3(1, 0, 0.5), Vec3(-3, 0, 2)})
    EXPECT_THAT(on_floor(point, {quad(panel_, kGlow)}), IsWithin(0.01, Vec3(5 * form_factor(point, panel_))));
}

TEST_F(TracedLight, AFaceGlowsFromEachSideThatIsDrawn) {
  const std::array<Vec3, 4> corners{Vec3(-2, 1, -0.5), Vec3(2, 1, -0.5), Vec3(2, 1, 0.5), Vec3(-2, 1, 0.5)};
  for (const double mirror : {1, -1}) {
    const auto culling = [&](const char* side) {
      return on_floor(Vec3(0), {shape("plane", fmt::format(R"({}, "cull": "{}")", kGlow, side), {0, 1, 0},
                                      {2 * mirror, 1, 0.5})});
    };
    EXPECT_THAT(culling("front"), IsWithin(0.01, Vec3(5 * form_factor(Vec3(0), corners)))) << mirror;
    EXPECT_THAT(culling("back"), IsAbout(0.0, 0)) << mirror;
  }
}

TEST_F(TracedLight, GlowingThingsOfUnlikeSizeAndColourAddUp) {
  const std::string red =
      ball(R"("color": "#000", "emissive": "#f00", "emissive_strength": 200)", {3, 1, 0}, 0.2);
  const double from_panel = 5 * form_factor(Vec3(0), panel_);
  EXPECT_THAT(on_floor(Vec3(0), {quad(panel_, kGlow), red}),
              IsWithin(0.025, Vec3(from_panel) + Vec3(200 * hidden_by_ball({3, 1, 0}, 0.2), 0, 0)));
}

TEST_F(TracedLight, APanelGlowsWhereItsTextureDoes) {
  const std::string panel = shape("plane", R"("color": "#000", "emissive_texture":
      {"checker": {"cells": 2, "colors": ["#f00", "#00f"]}, "filter": "nearest"})",
                                  {0, 1, 0});
  const Vec3 point(0.6, 0, 0.5);
  const auto cell = [&](double x, double z) {
    return form_factor(point, {Vec3(0, 1, 0), Vec3(x, 1, 0), Vec3(x, 1, z), Vec3(0, 1, z)});
  };
  EXPECT_THAT(on_floor(point, {panel}),
              IsWithin(0.025, Vec3(cell(-1, -1) + cell(1, 1), 0, cell(1, -1) + cell(-1, 1))));
}

TEST_F(TracedLight, ALitWallLendsItsColourAfterOneBounce) {
  const std::array<Vec3, 4> wall{Vec3(1, 2, -1), Vec3(1, 2, 1), Vec3(1, 0, 1), Vec3(1, 0, -1)};
  for (const int bounces : {0, 1})
    EXPECT_THAT(measure({.objects = {level(kMatt), quad(wall, R"("color": "#f00")")},
                         .lights = R"({"type": "directional", "direction": [1, 0, 0]})",
                         .camera = looking_at(Vec3(0)),
                         .bounces = bounces}),
                IsAbout(Vec3(bounces * form_factor(Vec3(0), wall), 0, 0), 0.005));
}

TEST_F(TracedLight, PhongKeepsItsHighlightAndIgnoresOcclusionMaps) {
  const std::string shiny = R"("color": "#888", "specular": "#fff", "shininess": 20)";
  Shot shot{.objects = {level(shiny)},
            .lights = R"({"type": "ambient"}, {"type": "point", "position": [0, 1, 0]})",
            .camera = looking_at(Vec3(0), {0, 3, 0}, 3),
            .lighting = "direct"};
  const FloatImage direct = light_of_shot(shot);
  shot.lighting = "traced";
  shot.objects = {level(shiny + R"(, "occlusion_texture": {"checker": {"colors": ["#000", "#000"]}})")};
  EXPECT_LT(worst_difference(light_of_shot(shot), direct), 0.005);
}

TEST_F(TracedLight, TheCameraSeesNoLamp) {
  EXPECT_THAT(measure({.objects = {level(kMatt, 9)},
                       .lights = R"({"type": "point", "position": [0, 0, 0], "radius": 1},
                                    {"type": "directional", "direction": [0, 1, 0], "angle": 40})",
                       .camera = looking_at(Vec3(0), {0, 3, 0})}),
              IsAbout(0.0, 0));
}

/// A black sheet at height 1 is met by a lamp's ray, a bounced ray and a mirrored ray.
class Veil : public TracedLight {
 protected:
  void expect_to_pass(double share, const std::vector<std::string>& veils, Vec3 point) {
    SCOPED_TRACE(veils.front());
    EXPECT_THAT(on_floor(point, veils, kNoon), IsAbout(share, 0.01));
    EXPECT_THAT(on_floor(point, veils, kAmbient), IsAbout(share, 0.02));
    Shot mirrored{.objects = veils, .camera = looking_at(point)};
    mirrored.objects.insert(mirrored.objects.end(), {level(kMirror), level(kBright, 3)});
    EXPECT_THAT(measure(mirrored), IsAbout(share, 0.01));
  }
};

TEST_F(Veil, ACutOutPassesLightByItsHoles) {
  for (const char* alpha : {"mask", "blend"}) {
    const std::string sheet = level(fmt::format(R"("alpha": "{}", "texture":
        {{"checker": {{"cells": 2, "colors": ["#000", "transparent"]}}}})",
                                                alpha),
                                    1);
    expect_to_pass(0, {sheet}, {25, 0, 25});
    expect_to_pass(1, {sheet}, {-25, 0, 25});
  }
}

TEST_F(Veil, AMaskIsAllOrNothing) {
  expect_to_pass(1, {level(R"("color": [0, 0, 0, 0.4], "alpha": "mask")", 1)}, Vec3(0));
  expect_to_pass(0, {level(R"("color": [0, 0, 0, 0.4], "alpha": "mask", "cutoff": 0.3)", 1)}, Vec3(0));
  expect_to_pass(0, {level(R"("color": [0, 0, 0, 0.4], "alpha": "opaque")", 1)}, Vec3(0));
}

TEST_F(Veil, TranslucentLayersMultiply) {
  const char* smoke = R"("color": [0, 0, 0, 0.3])";
  expect_to_pass(0.7, {level(smoke, 1)}, Vec3(0));
  expect_to_pass(0.7 * 0.7 * 0.7, {level(smoke, 1), level(smoke, 1.5), level(smoke, 2)}, Vec3(0));
}

TEST_F(Veil, APanelShinesThroughATranslucentLayer) {
  EXPECT_THAT(on_floor(Vec3(0), {quad(panel_, kGlow), level(R"("color": [0, 0, 0, 0.3])", 0.5)}),
              IsWithin(0.015, Vec3(0.7 * 5 * form_factor(Vec3(0), panel_))));
}

}  // namespace
}  // namespace tessera
