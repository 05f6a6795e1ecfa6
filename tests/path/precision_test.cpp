// Rays must start clear of their own face, and yet not beyond its neighbour, wherever the scene is.

#include "tests/path/path_fixture.hpp"

namespace tessera {
namespace {

struct Site {
  const char* name;
  double scale;
  Vec3 origin;
};

std::ostream& operator<<(std::ostream& out, const Site& site) { return out << site.name; }

class Precision : public PathTest, public testing::WithParamInterface<Site> {
 protected:
  static Vec3 at(Vec3 point) { return GetParam().origin + point * GetParam().scale; }

  static std::vector<std::string> placed(const std::vector<std::string>& objects, Vec3 rotate = Vec3(0)) {
    return {fmt::format(R"({{"type": "group", "position": {}, "scale": {}, "rotate": {}, "children": [{}]}})",
                        json(GetParam().origin), GetParam().scale, json(rotate), fmt::join(objects, ", "))};
  }

  static std::string eye(Vec3 position, Vec3 target, double fov) {
    return fmt::format(R"("position": {}, "look_at": {}, "fov": {})", json(at(position)), json(at(target)),
                       fov);
  }

  /// Six quads, whose corners are written in the site's own coordinates.
  static std::vector<std::string> walls() {
    std::vector<std::string> quads;
    for (int face = 0; face < 6; ++face) {
      const auto corner = [&](double u, double v) {
        Vec3 point(0);
        for (int k = 0; k < 3; ++k) point[(face + k) % 3] = Vec3(u, v, face < 3 ? -1 : 1)[k];
        return at(point);
      };
      quads.push_back(quad({corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)}, kMatt));
    }
    return quads;
  }

  /// How much a convex object darkens itself under a lamp.
  double self_shadow(const std::string& object, Vec3 direction, Vec3 from = {0, 1, 4}, double fov = 35) {
    const auto lit = [&](bool shadows) {
      return light_of_shot(
          {.objects = placed({object}, {10, 25, 5}),
           .lights = fmt::format(R"({{"type": "directional", "direction": {}, "shadows": {}}})",
                                 json(direction), shadows),
           .camera = eye(from, Vec3(0), fov),
           .size = {32, 32},
           .subframes = 4,
           .bounces = 0});
    };
    const FloatImage unshadowed = lit(false);
    EXPECT_GT(mean_of(unshadowed).g, 0.005);
    return worst_difference(lit(true), unshadowed);
  }
};

INSTANTIATE_TEST_SUITE_P(At, Precision,
                         testing::Values(Site{"Home", 1, Vec3(0)}, Site{"Tiny", 1e-6, Vec3(0)},
                                         Site{"Vast", 1e6, Vec3(0)},
                                         Site{"Map", 1, {512345.6, 310.7, -5412345.8}}),
                         testing::PrintToStringParamName());

TEST_P(Precision, NoLightLeaksIntoAClosedRoom) {
  const std::string lights =
      fmt::format(R"({{"type": "ambient", "intensity": 100}}, {{"type": "environment"}},
      {{"type": "directional", "direction": [-1, -2, -3], "intensity": 100, "angle": 20}},
      {{"type": "point", "position": {}, "intensity": 100}})",
                  json(at({2, 2, -2})));
  for (const auto& room : {walls(), placed({shape("cube", kMatt)}, {10, 25, 5}),
                           placed({shape("cube", R"("shading": "pbr", "cull": "front")")}),
                           placed({shape("sphere", kMatt, Vec3(0), Vec3(1), R"("segments": [12, 6])")})})
    EXPECT_THAT(measure({.objects = room,
                         .lights = lights,
                         .camera = eye({-0.3, 0.1, 0.2}, Vec3(1), 100),
                         .size = {24, 24},
                         .subframes = 8,
                         .bounces = 8}),
                IsAbout(0.0, 0))
        << room.front();
}

TEST_P(Precision, NoFaceShadowsItself) {
  for (const Vec3 direction : {Vec3(-1, -2, -3), Vec3(-1, -0.25, 0)}) {
    EXPECT_LT(self_shadow(shape("cube", kMatt, Vec3(0), Vec3(0.7)), direction), 1e-4);
    EXPECT_LT(self_shadow(shape("plane", kMatt, Vec3(0), Vec3(1e4)), direction), 1e-4);
    EXPECT_LT(self_shadow(shape("cube", kMatt, {0, -1, 0}, {300, 1, 300}), direction), 1e-4);
    EXPECT_LT(self_shadow(shape("cube", kMatt, Vec3(0), Vec3(0.7)), direction, {0, 250, 1000}, 0.14), 1e-4);
  }
}

TEST_P(Precision, ACoarseBallHasNoFacetsWhereItsLightEnds) {
  for (const Vec3 direction : {Vec3(-1, -0.3, 0), Vec3(0.3, -1, -0.4)})
    for (const char* segments : {R"("segments": [16, 8])", R"("segments": [48, 24])"})
      EXPECT_LT(self_shadow(shape("sphere", kMatt, Vec3(0), Vec3(1), segments), direction), 0.02) << segments;
}

TEST_P(Precision, AThinGapStillHoldsAShadow) {
  // The sun is 1 in 100 above the horizon, so a sheet at 0.001 throws its shadow 0.1 beyond its edge.
  for (const double x : {0.08, 0.12})
    EXPECT_THAT(measure({.objects = placed({shape("plane", kMatt), shape("plane", kBlack, {-1, 0.001, 0})}),
                         .lights = R"({"type": "directional", "direction": [100, -1, 0], "intensity": 100})",
                         .camera = eye({x, 2, 1}, {x, 0, 0}, 0.1),
                         .subframes = 4}),
                IsAbout(x < 0.1 ? 0.0 : 1.0, 0.01));
}

TEST_P(Precision, ABallHidesAndGivesItsShareOfLight) {
  const double share = hidden_by_ball({1, 1.2, 0});
  EXPECT_THAT(
      measure({.objects = placed({level(kMatt), ball(R"("color": "#000", "emissive": "#f00")", {0, 1.2, 0})}),
               .lights = R"({"type": "ambient", "color": "#00f"})",
               .camera = eye({4, 1, 0}, {1, 0, 0}, 0.01)}),
      IsAbout(Vec3(share, 0, 1 - share), 0.01));
}

TEST_P(Precision, GlassAbsorbsByWorldUnits) {
  const std::string glass =
      fmt::format(R"("shading": "pbr", "transmission": 1, "roughness": 0, "thickness": 1, "ior": 1,
      "attenuation_color": "#ccc", "attenuation_distance": {})",
                  GetParam().scale);
  for (const char* lighting : kLightings)
    EXPECT_THAT(measure({.objects = placed({shape("cube", glass)}),
                         .camera = eye({0, 0, 4}, Vec3(0), 1),
                         .subframes = 4,
                         .lighting = lighting,
                         .background = "#fff"}),
                IsAbout(std::pow(light_of(0xcc), 2), 0.005))
        << lighting;
}

}  // namespace
}  // namespace tessera
