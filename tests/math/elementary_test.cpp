#include "core/math/elementary.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace tessera {
namespace {

class Elementary : public testing::Test {
 protected:
  static constexpr double kBound = 1e-15;
  static constexpr long double kDegree = std::numbers::pi_v<long double> / 180;

  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }

  static double relative_error(double value, long double truth) {
    return static_cast<double>(std::abs(value / truth - 1));
  }

  /// Of many calls. NaN if any gives NaN.
  static double worst(const auto& error) {
    double most = 0;
    for (int i = 0; i < 50'000 && !std::isnan(most); ++i) most = std::max(static_cast<double>(error()), most);
    return most;
  }

 private:
  std::mt19937 random_{1};
};

TEST_F(Elementary, SineAndCosineKeepTheirBound) {
  for (const double reach : {1.0, 360.0, 1e12}) {
    const auto error = [&](auto ours, auto plain) {
      const double angle = uniform(-reach, reach);
      // fmod is exact, so large angles cost the reference nothing.
      return std::abs(ours(angle) - plain(std::fmod(angle, 360) * kDegree));
    };
    EXPECT_LT(worst([&] { return error(exact::sin_degrees, sinl); }), kBound) << reach;
    EXPECT_LT(worst([&] { return error(exact::cos_degrees, cosl); }), kBound) << reach;
  }
}

TEST_F(Elementary, QuarterTurnsAreExact) {
  constexpr double kSines[] = {0, 1, 0, -1};
  for (int turns = -12; turns <= 12; ++turns) {
    EXPECT_EQ(exact::sin_degrees(90.0 * turns), kSines[turns & 3]) << turns;
    EXPECT_EQ(exact::cos_degrees(90.0 * turns), kSines[(turns + 1) & 3]) << turns;
  }
}

TEST_F(Elementary, TangentKeepsItsBound) {
  const auto error = [&] {
    // Nearer to the pole, the reference's own rounding of the angle would show.
    const double angle = uniform(-89.9, 89.9);
    return relative_error(exact::tan_degrees(angle), std::tan(angle * kDegree));
  };
  EXPECT_LT(worst(error), kBound);
}

TEST_F(Elementary, ArcTangentKeepsItsBoundInEveryOctant) {
  for (const double reach : {1e-9, 1.0, 1e9}) {
    const auto error = [&] {
      const double y = uniform(-reach, reach);
      const double x = uniform(-1, 1);
      return relative_error(exact::atan2_degrees(y, x), atan2l(y, x) / kDegree);
    };
    EXPECT_LT(worst(error), kBound) << reach;
  }
}

TEST_F(Elementary, Exp2KeepsItsBound) {
  for (const double reach : {1.0, 1022.0}) {
    const auto error = [&] {
      const double x = uniform(-reach, reach);
      return relative_error(exact::exp2(x), exp2l(x));
    };
    EXPECT_LT(worst(error), kBound) << reach;
  }
}

TEST_F(Elementary, Log2KeepsItsBound) {
  for (const double reach : {1e-6, 1.0, 1022.0}) {
    const auto error = [&] {
      const double x = std::exp2(uniform(-reach, reach));
      return relative_error(exact::log2(x), log2l(x));
    };
    EXPECT_LT(worst(error), kBound) << reach;
  }
}

// The exponent y·log2(x) is rounded to a double, so the error grows with it.
TEST_F(Elementary, PowKeepsItsBoundForEachDoublingOfTheResult) {
  for (const double reach : {1.0, 10.0, 300.0}) {
    const auto error = [&] {
      const double x = std::exp2(uniform(-reach, reach));
      const double y = uniform(-3, 3);
      return relative_error(exact::pow(x, y), powl(x, y)) / std::max(std::abs(y * std::log2(x)), 1.0);
    };
    EXPECT_LT(worst(error), kBound) << reach;
  }
  EXPECT_EQ(exact::pow(0, 2.4), 0);
  EXPECT_EQ(exact::pow(0, 0), 1);
}

}  // namespace
}  // namespace tessera
