#include "tests/render/light_fixture.hpp"
#include "tests/render/plain_brdf.hpp"

namespace tessera {
namespace {

class Lobe : public LightMeter {
 protected:
  static constexpr int kTrials = 60;
  const Vec3 color_{light_of(0xe0), light_of(0xa0), light_of(0x50)};

  /// A lamp of intensity 1 has an irradiance of π.
  Vec3 brdf(const std::string& keys, Vec3 l, Vec3 v) {
    const std::string lamp = fmt::format(R"({{"type": "directional", "direction": {}}})", json(-l));
    return mean_of(light_in(patch(R"("shading": "pbr", "color": "#e0a050", )" + keys, lamp, v))) /
           (std::numbers::pi * l.z);
  }

  /// Calls `check(to the light, to the viewer, their cosines, a roughness)`.
  template <class Check>
  void at_random_angles(const Check& check) {
    for (int i = 0; i < kTrials && !HasFailure(); ++i) {
      const Vec3 l = direction_above();
      const Vec3 v = direction_above();
      check(l, v, plain::cosines_of({0, 0, 1}, l, v), uniform(0.2, 1));
    }
  }
};

TEST_F(Lobe, SpecularAndIorAreAsSpecifiedAndReciprocal) {
  at_random_angles([&](Vec3 l, Vec3 v, const plain::Cosines& c, double r) {
    const double ior = uniform(1, 3), weight = uniform(0, 1);
    const std::string keys =
        fmt::format(R"("roughness": {}, "ior": {}, "specular_strength": {}, "specular_color": "#50e0a0")", r,
                    ior, weight);
    EXPECT_THAT(brdf(keys, l, v),
                IsWithin(1e-3, plain::specular_dielectric_brdf(color_, r * r, c, ior, weight,
                                                               {color_.b, color_.r, color_.g})));
    EXPECT_THAT(brdf(keys, l, v), IsWithin(1e-3, brdf(keys, v, l)));
  });
}

// The specification takes the coat's Fresnel term at the viewer, so swapping holds only between equal angles.
TEST_F(Lobe, AClearCoatIsAsSpecified) {
  at_random_angles([&](Vec3 l, Vec3 v, const plain::Cosines& c, double r) {
    const double weight = uniform(0, 1);
    const std::string keys =
        fmt::format(R"("metallic": 0.3, "clearcoat": {}, "clearcoat_roughness": {})", weight, r);
    EXPECT_THAT(brdf(keys, l, v),
                IsWithin(1e-3, plain::coated_brdf(plain::metallic_roughness_brdf(color_, 0.3, 0.5, c), weight,
                                                  r * r, c)));
    const Vec3 turned(v.y, -v.x, v.z);
    EXPECT_THAT(brdf(keys, turned, v), IsWithin(1e-3, brdf(keys, v, turned)));
  });
}

TEST_F(Lobe, SheenIsAsSpecifiedAndReciprocal) {
  at_random_angles([&](Vec3 l, Vec3 v, const plain::Cosines& c, double r) {
    const std::string keys = fmt::format(R"("sheen_color": "#fff", "sheen_roughness": {})", r);
    const double left = 1 - std::max(plain::sheen_albedo(r * r, c.n_v), plain::sheen_albedo(r * r, c.n_l));
    EXPECT_THAT(brdf(keys, l, v), IsWithin(0.015, plain::sheen_brdf(r * r, c) +
                                                      left * plain::dielectric_brdf(color_, 0.25, c)));
    EXPECT_THAT(brdf(keys, l, v), IsWithin(1e-3, brdf(keys, v, l)));
  });
}

TEST_F(Lobe, AnisotropyIsAsSpecifiedAndReciprocal) {
  at_random_angles([&](Vec3 l, Vec3 v, const plain::Cosines& c, double r) {
    const double strength = uniform(0, 1), turn = uniform(-3, 3);
    const std::string keys =
        fmt::format(R"("metallic": 1, "roughness": {}, "anisotropy_strength": {}, "anisotropy_rotation": {})",
                    r, strength, glm::degrees(turn));
    const Mat3 axes({std::cos(turn), std::sin(turn), 0}, {-std::sin(turn), std::cos(turn), 0}, {0, 0, 1});
    EXPECT_THAT(brdf(keys, l, v),
                IsWithin(1e-3, plain::schlick_fresnel(color_, c.v_h) *
                                   plain::anisotropic_brdf(r * r, strength, l * axes, v * axes)));
    EXPECT_THAT(brdf(keys, l, v), IsWithin(1e-3, brdf(keys, v, l)));
  });
}

// Like the coat's, the film's Fresnel term is taken at the viewer.
TEST_F(Lobe, IridescenceIsAsSpecified) {
  at_random_angles([&](Vec3 l, Vec3 v, const plain::Cosines& c, double r) {
    const double ior = uniform(1.1, 1.45), nanometres = uniform(50, 900);
    const std::string keys = fmt::format(
        R"("roughness": {}, "iridescence": 1, "iridescence_ior": {}, "iridescence_thickness_maximum": {})", r,
        ior, nanometres);
    const Vec3 on_metal = plain::film_fresnel(color_, ior, nanometres, c.n_v);
    const Vec3 on_paint = plain::film_fresnel(Vec3(0.04), ior, nanometres, c.n_v);
    const double lobe = plain::specular_brdf(r * r, c);
    EXPECT_THAT(brdf(keys + R"(, "metallic": 1)", l, v), IsWithin(2e-3, on_metal * lobe));
    EXPECT_THAT(
        brdf(keys, l, v),
        IsWithin(2e-3, (1 - plain::largest(on_paint)) * plain::diffuse_brdf(color_) + on_paint * lobe));
    const Vec3 turned(v.y, -v.x, v.z);
    EXPECT_THAT(brdf(keys, turned, v), IsWithin(1e-3, brdf(keys, v, turned)));
  });
}

TEST_F(Lobe, NoneReflectsMoreThanItGets) {
  constexpr int kLamps = 250;
  for (const char* keys : {R"("metallic": 1, "anisotropy_strength": 0.7)", R"("iridescence": 1)",
                           R"("ior": 2)", R"("clearcoat": 1, "clearcoat_roughness": 0.5)",
                           R"("sheen_color": "#fff", "sheen_roughness": 0.6)"}) {
    Snapshot snapshot =
        patch(fmt::format(R"("shading": "pbr", "roughness": 0.6, {})", keys), "", {0.6, 0, 0.8});
    // Spread evenly over the hemisphere, they stand for a radiance of 1.
    for (int k = 0; k < kLamps; ++k) {
      const double z = (k + 0.5) / kLamps;
      const Vec3 to_lamp(std::sqrt(1 - z * z) * Vec2(std::cos(2.399963 * k), std::sin(2.399963 * k)), z);
      snapshot.lights.push_back(
          {.type = LightType::kDirectional, .intensity = 2.0 / kLamps, .direction = -to_lamp});
    }
    EXPECT_THAT(plain::largest(mean_of(light_in(snapshot))),
                testing::AllOf(testing::Gt(0.5), testing::Lt(1.01)))
        << keys;
  }
}

}  // namespace

}  // namespace tessera
