#include "core/scene/evaluate/track.hpp"

#include <algorithm>

#include "core/image/color.hpp"

namespace tessera {
namespace {

double key_value(const Curve& curve, std::size_t key, std::size_t i) {
  return curve.values[key * curve.width + i];
}

/// The change per frame at a key: that of the parabola through it and its neighbours. The first and last keys
/// are flat, since the value holds beyond them. So are those at both ends of a step, which is a cut.
template <class ValueAt>
double spline_slope(const Curve& curve, std::size_t key, const ValueAt& value_at) {
  if (key == 0 || key + 1 == curve.frames.size()) return 0;
  if (curve.eases[key - 1].kind == Ease::kStep || curve.eases[key].kind == Ease::kStep) return 0;
  const double before = curve.frames[key] - curve.frames[key - 1];
  const double after = curve.frames[key + 1] - curve.frames[key];
  const double arriving = (value_at(key) - value_at(key - 1)) / before;
  const double leaving = (value_at(key + 1) - value_at(key)) / after;
  return (arriving * after + leaving * before) / (before + after);
}

/// Stops an overshoot at the end of the range, or halfway to an end that the range excludes.
double limit_overshoot(double value, double a, double b, const Range& range) {
  const double low = range.excludes_low ? (range.low + std::min(a, b)) / 2 : range.low;
  const double high = range.excludes_high ? (range.high + std::max(a, b)) / 2 : range.high;
  const double limited = std::clamp(value, low, high);
  return range.holds(limited) ? limited : a;
}

/// The share of the way that is covered at the share t of the time.
double progress_at(const Easing& ease, double t) {
  if (ease.kind != Ease::kBezier) return ease.kind == Ease::kLinear ? t : t * t * (3 - 2 * t);
  const auto bezier = [](double first, double second, double s) {
    return (3 * (1 - s) * ((1 - s) * first + s * second) + s * s) * s;
  };
  // The curve's x never falls, so halving finds where it reaches t.
  double s = 0;
  for (double step = 0.5; step > 1e-15 && t > 0; step /= 2) {
    if (bezier(ease.handles[0], ease.handles[2], s + step) <= t) s += step;
  }
  return bezier(ease.handles[1], ease.handles[3], s);
}

/// One number at a frame between `key` and the next. `value_at` gives it at any key. It may overshoot.
template <class ValueAt>
double between_keys(const Curve& curve, std::size_t key, double frame, const ValueAt& value_at) {
  const double length = curve.frames[key + 1] - curve.frames[key];
  const double t = (frame - curve.frames[key]) / length;
  const double a = value_at(key);
  const double b = value_at(key + 1);
  double value = a + (b - a) * progress_at(curve.eases[key], t);
  if (curve.eases[key].kind == Ease::kSpline) {
    // A cubic Hermite piece is the smooth ease plus a term for the slope at each end.
    value += length * t * (1 - t) *
             ((1 - t) * spline_slope(curve, key, value_at) - t * spline_slope(curve, key + 1, value_at));
  }
  return value;
}

void draw_numbers(const Curve& curve, int frame, std::span<double> own) {
  using Draw = Curve::Draw;
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (curve.draw == Draw::kChoice) {
      own[i] = key_value(curve, curve.chance.pick(frame, curve.frames.size()), i);
      continue;
    }
    const double low = key_value(curve, 0, i), high = key_value(curve, 1, i);
    const double share = curve.chance.share(frame, curve.draw == Draw::kOneShare ? 0 : i);
    // Even steps of linear light would give mostly pale colours.
    const bool is_coded = curve.draw == Draw::kSrgb && i % 4 != 3 && low != high;
    own[i] = is_coded
                 ? srgb_to_linear(linear_to_srgb(low) + share * (linear_to_srgb(high) - linear_to_srgb(low)))
                 : low + share * (high - low);
  }
}

}  // namespace

void Curve::apply(double frame, std::span<double> numbers) const {
  if (draw != Draw::kNone) return draw_numbers(*this, own_frame(frame), numbers.subspan(first, width));
  const auto key_after = [&](double time) -> std::size_t {
    return std::upper_bound(frames.begin(), frames.end(), time) - frames.begin();
  };
  const auto steps_before = [&](std::size_t next) {
    return eases[next == 0 ? 0 : next - 1].kind == Ease::kStep;
  };
  std::size_t next = key_after(frame);
  if (const double whole = own_frame(frame);
      whole != frame && (steps_before(next) || steps_before(key_after(whole)))) {
    frame = whole;
    next = key_after(frame);
  }
  const std::size_t key = next == 0 ? 0 : next - 1;
  const std::span<double> own = numbers.subspan(first, width);
  if (next == 0 || next == frames.size() || steps_before(next)) {
    for (std::size_t i = 0; i < width; ++i) own[i] = key_value(*this, key, i);
    return;
  }
  const auto unweighted = [&](std::size_t i) {
    return between_keys(*this, key, frame, [&](std::size_t k) { return key_value(*this, k, i); });
  };
  for (std::size_t i = 0; i < width; ++i) {
    const std::size_t alpha = i / 4 * 4 + 3;
    const auto premultiplied = [&](std::size_t k) {
      return key_value(*this, k, i) * key_value(*this, k, alpha);
    };
    // The weight keeps its overshoot, which cancels that of the premultiplied channel.
    const double weight = weighs_by_alpha && i != alpha ? unweighted(alpha) : 0;
    const double value = weight > 0 ? between_keys(*this, key, frame, premultiplied) / weight : unweighted(i);
    own[i] = limit_overshoot(value, key_value(*this, key, i), key_value(*this, key + 1, i), range);
  }
}

}  // namespace tessera
