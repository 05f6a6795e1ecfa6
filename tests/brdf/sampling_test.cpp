#include <gtest/gtest.h>

#include <numbers>

#include "core/brdf/sampling-inl.hpp"
#include "tests/render/plain_brdf.hpp"

// Every level gives the same bits, so Highway's static target stands for all.
HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {
namespace {

/// Points of a surface that faces +Z, seen from `view`.
struct Surface {
  Float3 view;
  float roughness = 0.5F;
  float metallic = 0;
  float least_roughness = 0.02F;
  Lobes lobes;
};

Brdf brdf_of(const Surface& surface) {
  Brdf brdf{};
  brdf.normal = splat(Float3(0, 0, 1));
  brdf.view = splat(surface.view);
  brdf.n_v = splat(surface.view.z);
  brdf.color = splat(Float3(0.9, 0.6, 0.3));
  brdf.metallic = splat(surface.metallic);
  brdf.roughness = splat(surface.roughness);
  brdf.f0 = lerp(splat(Float3(kDielectricReflectance)), brdf.color, brdf.metallic);
  brdf.anisotropy = splat(0.8F);
  brdf.tangent = splat(Float3(0.6, 0.8, 0));
  brdf.sheen = splat(Float3(0.8));
  brdf.sheen_roughness = splat(0.6F);
  brdf.coat = splat(0.1F);
  brdf.coat_roughness = splat(0.55F);
  brdf.coat_normal = splat(Float3(0.28, 0, 0.96));
  balance(brdf, surface.lobes);
  return brdf;
}

/// Maps points with `function`, a vector at a time. Their count is a multiple of any vector's.
template <class Function>
std::vector<Vec3> in_lanes(std::vector<Vec3> points, const Function& function) {
  for (std::size_t i = 0; i < points.size(); i += kLanes) {
    alignas(64) float rows[3][kLanes];
    for (int k = 0; k < 3 * kLanes; ++k) rows[k % 3][k / 3] = static_cast<float>(points[i + k / 3][k % 3]);
    store3(rows, 0, function(load3(rows, 0)));
    for (int k = 0; k < kLanes; ++k) points[i + k] = {rows[0][k], rows[1][k], rows[2][k]};
  }
  return points;
}

/// The digits of `index`, mirrored about the point.
double radical_inverse(int index, int base) {
  return index == 0 ? 0 : (index % base + radical_inverse(index / base, base)) / base;
}

/// Hammersley's points, which are evenly spread in the unit cube and over each of its faces.
std::vector<Vec3> random_numbers(int count = 4096) {
  std::vector<Vec3> numbers(count);
  for (int i = 0; i < count; ++i)
    numbers[i] = {(i + 0.5) / count, radical_inverse(i, 2) + 0.5 / count, radical_inverse(i, 3)};
  return numbers;
}

std::vector<Vec3> diffuse_samples(Float3 normal) {
  return in_lanes(random_numbers(), [&](Floats3 r) HWY_ATTR { return sample_diffuse(splat(normal), xy(r)); });
}

std::vector<Vec3> glossy_samples(const Surface& surface) {
  const Brdf brdf = brdf_of(surface);
  return in_lanes(random_numbers(), [&](Floats3 r) HWY_ATTR {
    return sample_glossy(brdf, surface.lobes, splat(surface.least_roughness), xy(r), r.z);
  });
}

std::vector<Vec3> glossy_densities(const Surface& surface, const std::vector<Vec3>& lights) {
  const Brdf brdf = brdf_of(surface);
  return in_lanes(lights, [&](Floats3 light) HWY_ATTR {
    return all_three(glossy_density(brdf, surface.lobes, splat(surface.least_roughness), light));
  });
}

std::vector<Vec3> transmitted_samples(const Surface& surface, float eta, int count = 4096) {
  const Brdf brdf = brdf_of(surface);
  return in_lanes(random_numbers(count), [&](Floats3 r) HWY_ATTR {
    return sample_transmitted(brdf, surface.lobes, brdf.roughness, splat(eta), xy(r));
  });
}

}  // namespace
}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace tessera::HWY_NAMESPACE {
namespace {

constexpr double kHalfTurn = std::numbers::pi;

Vec3 direction_of(double tilt, double turn) {
  return {std::sin(tilt) * std::cos(turn), std::sin(tilt) * std::sin(turn), std::cos(tilt)};
}

/// The sphere is cut into this many bands of latitude and of longitude.
constexpr int kBands = 8;

int bin_of(Vec3 direction) {
  const auto band = [](double share) { return std::min(static_cast<int>(share * kBands), kBands - 1); };
  return kBands * band(std::acos(std::clamp(direction.z, -1.0, 1.0)) / kHalfTurn) +
         band(std::atan2(direction.y, direction.x) / (2 * kHalfTurn) + 0.5);
}

/// Directions at even steps of latitude and longitude.
constexpr int kSteps = 10 * kBands;

std::vector<Vec3> all_around() {
  std::vector<Vec3> directions;
  for (int y = 0; y < kSteps; ++y)
    for (int x = 0; x < kSteps; ++x)
      directions.push_back(direction_of(kHalfTurn * (y + 0.5) / kSteps, 2 * kHalfTurn * (x + 0.5) / kSteps));
  return directions;
}

/// The share of the samples that would have to move to another bin to agree with a density. That is given,
/// times π, for each direction of `all_around`.
double misplaced_share(const std::vector<Vec3>& samples, const std::vector<Vec3>& densities) {
  std::array<double, std::size_t{kBands} * kBands> excess{};
  for (const Vec3& sample : samples) {
    if (!(std::abs(glm::length(sample) - 1) < 1e-4)) return 1;
    excess.at(bin_of(sample)) += 1.0 / static_cast<double>(samples.size());
  }
  const std::vector<Vec3> directions = all_around();
  for (std::size_t i = 0; i < directions.size(); ++i)
    excess.at(bin_of(directions[i])) -=
        densities[i].x * glm::length(Vec2(directions[i])) * 2 * kHalfTurn / (kSteps * kSteps);
  double sum = 0;
  for (const double share : excess) sum += std::abs(share) / 2;
  return sum;
}

template <class Density>
std::vector<Vec3> tabulated(const Density& density) {
  std::vector<Vec3> values = all_around();
  for (Vec3& value : values) value = Vec3(kHalfTurn * density(value));
  return values;
}

/// Of the facets that are seen from `view` (Heitz, "Sampling the GGX Distribution of Visible Normals").
double visible_density(double alpha, Vec3 view, Vec3 facet) {
  if (facet.z <= 0) return 0;
  return plain::ggx_distribution(alpha, facet.z) * std::max(glm::dot(view, facet), 0.0) /
         (view.z * (1 + plain::smith_lambda(alpha, view.z)));
}

double mirrored_density(double alpha, Vec3 view, Vec3 light) {
  const Vec3 facet = glm::normalize(view + light);
  return visible_density(alpha, view, facet) / (4 * glm::dot(view, facet));
}

constexpr double kFewMisplaced = 0.025;

TEST(Sampling, DiffuseLightFollowsTheCosine) {
  for (const Vec3 normal : {Vec3(0, 0, 1), Vec3(0, 0, -1), direction_of(1, 2), direction_of(2.5, 5)}) {
    const auto cosine = [&](Vec3 light) { return std::max(glm::dot(light, normal), 0.0) / kHalfTurn; };
    EXPECT_LT(misplaced_share(diffuse_samples(normal), tabulated(cosine)), kFewMisplaced);
  }
}

TEST(Sampling, TheGlossyLobeFollowsTheVisibleFacets) {
  for (const float roughness : {0.4F, 0.7F, 1.0F}) {
    const Surface surface{direction_of(1.4 - roughness, 1), roughness};
    const auto density = [&](Vec3 light) {
      return mirrored_density(roughness * roughness, surface.view, light);
    };
    EXPECT_LT(misplaced_share(glossy_samples(surface), tabulated(density)), kFewMisplaced) << roughness;
  }
}

TEST(Sampling, EachLobeIsSampledAsItsDensitySays) {
  int index = 0;
  for (Surface surface :
       {Surface{}, Surface{.roughness = 0.1F, .least_roughness = 0.6F}, Surface{.lobes = {.clearcoat = true}},
        Surface{.lobes = {.sheen = true}}, Surface{.metallic = 1, .lobes = {.anisotropy = true}},
        Surface{.metallic = 0.2F, .lobes = {.clearcoat = true, .sheen = true, .anisotropy = true}}}) {
    for (const double tilt : {0.2, 1.1}) {
      surface.view = direction_of(tilt, ++index);
      EXPECT_LT(misplaced_share(glossy_samples(surface), glossy_densities(surface, all_around())),
                kFewMisplaced)
          << index;
    }
  }
}

TEST(Sampling, SmoothGlassBendsBySnellsLawOrReflectsTotally) {
  for (const float eta : {1.0F, 1.33F, 2.4F, 1 / 1.5F}) {
    for (const double tilt : {0.0, 0.3, 0.7, 0.8, 1.4}) {
      const double sine = std::sin(tilt) / eta;
      const Vec3 expected = sine < 1 ? -direction_of(std::asin(sine), 2) : direction_of(-tilt, 2);
      for (const Vec3& light :
           transmitted_samples({direction_of(tilt, 2), 0, 0, 0, {.solid = true}}, eta, 16))
        EXPECT_LT(glm::distance(light, expected), 1e-4) << eta << " " << tilt;
    }
  }
}

// Walter and others, "Microfacet Models for Refraction through Rough Surfaces", equations 16 and 17.
TEST(Sampling, RoughGlassRefractsThroughTheVisibleFacets) {
  constexpr float kEta = 1.5F, kRoughness = 0.8F;
  for (const double tilt : {0.3, 1.1}) {
    const Vec3 view = direction_of(tilt, 1);
    const auto density = [&](Vec3 light) {
      const Vec3 sum = view + light * double{kEta};
      const Vec3 facet = -glm::normalize(sum);
      return visible_density(kRoughness * kRoughness, view, facet) * kEta * kEta *
             std::max(-glm::dot(light, facet), 0.0) / glm::dot(sum, sum);
    };
    EXPECT_LT(misplaced_share(transmitted_samples({view, kRoughness, 0, 0, {.solid = true}}, kEta),
                              tabulated(density)),
              kFewMisplaced)
        << tilt;
  }
}

TEST(Sampling, ARoughSheetScattersAsItsMirrorImageWould) {
  const Vec3 view = direction_of(0.7, 1);
  const auto density = [&](Vec3 light) {
    if (light.z > 0) return 0.0;
    return mirrored_density(0.25, view, light) + mirrored_density(0.25, view, light * Vec3(1, 1, -1));
  };
  EXPECT_LT(misplaced_share(transmitted_samples({view, 0.5F}, 1.5F), tabulated(density)), kFewMisplaced);
  for (const Vec3& light : transmitted_samples({view, 0.5F}, 1, 16))
    EXPECT_LT(glm::distance(light, -view), 1e-4);
}

}  // namespace
}  // namespace tessera::HWY_NAMESPACE
