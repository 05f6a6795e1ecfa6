#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include <numbers>
#include "core/simd/elementary-inl.hpp"

// Every level gives the same bits, so Highway's static target stands for all.
HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {
namespace {

float log2_in_lane(float x) { return hn::GetLane(log2_of(splat(x))); }
float exp2_in_lane(float x) { return hn::GetLane(exp2_of(splat(x))); }
float power_in_lane(float x, float y) { return hn::GetLane(fraction_to_the_power(splat(x), y)); }
float sine_in_lane(float x) { return hn::GetLane(sine_of_turns(splat(x))); }
float turns_in_lane(float y, float x) { return hn::GetLane(turns_of(splat(y), splat(x))); }
float fine_srgb_in_lane(float x) { return hn::GetLane(srgb_of(splat(x))); }
int srgb_in_lane(float x) { return hn::GetLane(srgb_byte(splat(x))); }

}  // namespace
}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace tessera::HWY_NAMESPACE {
namespace {

/// Over even steps from `low` to `high`. NaN if any gives NaN.
long double worst_between(double low, double high, const auto& error) {
  constexpr int kSteps = 100'003;
  long double most = 0;
  for (int i = 0; i <= kSteps && !std::isnan(most); ++i)
    most = std::max(std::abs(error(static_cast<float>(std::lerp(low, high, 1.0 * i / kSteps)))), most);
  return most;
}

/// IEC 61966-2-1, on levels from 0 to 255.
long double srgb_level(long double light) {
  return 255 * (light <= 0.0031308L ? light * 12.92L : 1.055L * std::pow(light, 1 / 2.4L) - 0.055L);
}

long double log2_error(float exponent) {
  const float x = std::exp2(exponent);
  return log2_in_lane(x) - log2l(x);
}

TEST(VectorElementary, AnglesAndFineSrgbAreWithinTheirBounds) {
  constexpr long double kTurn = 2 * std::numbers::pi_v<long double>;
  EXPECT_LT(worst_between(-1, 1, [](float x) { return sine_in_lane(x) - std::sin(kTurn * x); }), 1e-6);
  EXPECT_LT(
      worst_between(-3.14, 3.14, [](float a) { return turns_in_lane(std::sin(a), std::cos(a)) - a / kTurn; }),
      2e-7);
  EXPECT_LT(worst_between(0, 1, [](float x) { return fine_srgb_in_lane(x) - srgb_level(x) / 255; }), 1e-5);
}

TEST(VectorElementary, Log2KeepsItsBound) {
  EXPECT_LT(worst_between(-4, 4, log2_error), 3e-6);
  // Floats beyond 64 are 2^-17 apart, and the sum is rounded twice.
  EXPECT_LT(worst_between(-126, 127.99, log2_error), 3e-6 + 0x1p-17);
}

TEST(VectorElementary, Log2IsExactAtPowersOfTwo) {
  for (int n = -126; n <= 127; ++n) EXPECT_EQ(log2_in_lane(std::ldexp(1.0F, n)), n);
}

TEST(VectorElementary, Exp2KeepsItsBound) {
  const auto error = [](float x) { return exp2_in_lane(x) / exp2l(x) - 1; };
  EXPECT_LT(worst_between(-1, 1, error), 5e-6);
  EXPECT_LT(worst_between(-126, 127, error), 5e-6);
}

TEST(VectorElementary, APowerErrsOnlyAsItsTwoHalvesDo) {
  for (const float y : {0.5F, 1.0F, 2.4F, 32.0F, 1000.0F}) {
    EXPECT_LT(worst_between(0, 1, [&](float x) { return power_in_lane(x, y) - powl(x, y); }), 5e-6 + 3e-6 * y)
        << y;
  }
  EXPECT_EQ(power_in_lane(0, 0), 1);
  EXPECT_EQ(power_in_lane(7, 3), 1);
  EXPECT_NEAR(power_in_lane(-7, 3), 0, 1e-15);
}

TEST(VectorElementary, SrgbKeepsItsBound) {
  const auto error = [](float x) { return srgb_in_lane(x) - srgb_level(x); };
  // Rounding to a byte adds half a level.
  for (const double high : {0.02, 1.0}) EXPECT_LT(worst_between(0, high, error), 0.5 + 0.09) << high;
}

TEST(VectorElementary, EveryByteSurvivesLinearLight) {
  for (int byte = 0; byte < 256; ++byte) {
    const double level = byte / 255.0;
    const double light = level <= 0.04045 ? level / 12.92 : std::pow((level + 0.055) / 1.055, 2.4);
    EXPECT_EQ(srgb_in_lane(static_cast<float>(light)), byte);
  }
}

TEST(VectorElementary, SrgbClampsAndMakesNanBlack) {
  EXPECT_EQ(srgb_in_lane(-1), 0);
  EXPECT_EQ(srgb_in_lane(std::numeric_limits<float>::infinity()), 255);
  EXPECT_EQ(srgb_in_lane(std::numeric_limits<float>::quiet_NaN()), 0);
}

}  // namespace
}  // namespace tessera::HWY_NAMESPACE
