#include "core/math/elementary.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tessera::exact {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

/// The Taylor series of sin(x)/x (`first` = 2) or of cos x (`first` = 1), for |x| <= π/4.
double alternating_series(double x, int first) {
  double sum = 1;
  for (int n = first + 16; n >= first; n -= 2) sum = 1 - sum * x * x / (n * (n + 1));
  return sum;
}

/// x + s·x³/3 + s²·x⁵/5 + ...: atanh x for `sign` = 1 and atan x for -1, for |x| <= 0.2.
double odd_series(double x, double sign) {
  double sum = 0;
  for (int n = 23; n >= 1; n -= 2) sum = 1.0 / n + sum * sign * x * x;
  return x * sum;
}

double sine_after_quarter_turns(double angle, int extra_turns) {
  if (!std::isfinite(angle)) return 0;
  const double wrapped = std::fmod(angle, 360);
  const double turns = std::round(wrapped / 90);
  const double x = (wrapped - 90 * turns) * kRadiansPerDegree;
  const int quadrant = (static_cast<int>(turns) + extra_turns) & 3;
  const double value = quadrant % 2 == 0 ? x * alternating_series(x, 2) : alternating_series(x, 1);
  return quadrant < 2 ? value : -value;
}

}  // namespace

double sin_degrees(double angle) { return sine_after_quarter_turns(angle, 0); }
double cos_degrees(double angle) { return sine_after_quarter_turns(angle, 1); }
double tan_degrees(double angle) { return sin_degrees(angle) / cos_degrees(angle); }

double atan2_degrees(double y, double x) {
  const double large = std::max(std::abs(x), std::abs(y));
  if (large == 0) return 0;
  double slope = std::min(std::abs(x), std::abs(y)) / large;
  for (int halving = 0; halving < 2; ++halving) slope /= 1 + std::sqrt(1 + slope * slope);
  double angle = 4 * odd_series(slope, -1) / kRadiansPerDegree;
  if (std::abs(y) > std::abs(x)) angle = 90 - angle;
  if (x < 0) angle = 180 - angle;
  return y < 0 ? -angle : angle;
}

double exp2(double x) {
  if (std::isnan(x)) return x;
  x = std::clamp(x, -1100.0, 1100.0);
  const double whole = std::round(x);
  const double rest = (x - whole) * std::numbers::ln2;
  double sum = 1;
  for (int n = 14; n >= 1; --n) sum = 1 + sum * rest / n;
  return std::ldexp(sum, static_cast<int>(whole));
}

double log2(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  return exponent + 2 * odd_series((mantissa - 1) / (mantissa + 1), 1) / std::numbers::ln2;
}

double pow(double x, double y) {
  if (y == 0) return 1;
  return x > 0 ? exp2(y * log2(x)) : 0;
}

}  // namespace tessera::exact
