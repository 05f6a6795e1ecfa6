#include "core/scene/track.hpp"

#include <algorithm>

namespace tessera {
namespace {

double key_value(const Curve& curve, std::size_t key, std::size_t i) {
  return curve.values[key * curve.width + i];
}

/// The change per frame at a key: that of the parabola through it and its neighbours. The first and last keys
/// are flat, since the value holds beyond them.
double spline_slope(const Curve& curve, std::size_t key, std::size_t i) {
  if (key == 0 || key + 1 == curve.frames.size()) return 0;
  const double before = curve.frames[key] - curve.frames[key - 1];
  const double after = curve.frames[key + 1] - curve.frames[key];
  const double arriving = (key_value(curve, key, i) - key_value(curve, key - 1, i)) / before;
  const double leaving = (key_value(curve, key + 1, i) - key_value(curve, key, i)) / after;
  return (arriving * after + leaving * before) / (before + after);
}

/// Stops an overshoot at the end of the range, or halfway to an end that the range excludes.
double limit_overshoot(double value, double a, double b, const Range& range) {
  const double low = range.excludes_low ? (range.low + std::min(a, b)) / 2 : range.low;
  const double high = range.excludes_high ? (range.high + std::max(a, b)) / 2 : range.high;
  const double limited = std::clamp(value, low, high);
  return range.holds(limited) ? limited : a;
}

}  // namespace

void Curve::apply(double frame, std::span<double> numbers) const {
  const std::size_t next = std::upper_bound(frames.begin(), frames.end(), frame) - frames.begin();
  const std::size_t key = next == 0 ? 0 : next - 1;
  if (next == 0 || next == frames.size() || ease == Ease::kStep) {
    for (std::size_t i = 0; i < width; ++i) numbers[first + i] = key_value(*this, key, i);
    return;
  }
  const double length = frames[next] - frames[key];
  const double t = (frame - frames[key]) / length;
  const double share = ease == Ease::kLinear ? t : t * t * (3 - 2 * t);
  for (std::size_t i = 0; i < width; ++i) {
    const double a = key_value(*this, key, i);
    const double b = key_value(*this, next, i);
    double value = a + (b - a) * share;
    if (ease == Ease::kSpline) {
      // A cubic Hermite piece is the smooth ease plus a term for the slope at each end.
      value +=
          length * t * (1 - t) * ((1 - t) * spline_slope(*this, key, i) - t * spline_slope(*this, next, i));
    }
    numbers[first + i] = limit_overshoot(value, a, b, range);
  }
}

}  // namespace tessera
