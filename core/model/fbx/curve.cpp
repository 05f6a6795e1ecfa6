#include "core/model/fbx/curve.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace tessera::fbx {
namespace {

/// The bits of `KeyAttrFlags`, as the FBX SDK's FbxAnimCurveDef has them.
enum KeyFlag : std::uint32_t {
  kConstant = 0x2,
  kLinear = 0x4,
  kCubic = 0x8,
  kAutomatic = 0x100,
  kHoldsNext = 0x100,
  kTension = 0x200,
  kUser = 0x400,
  kClamped = 0x1000,
  kTimeIndependent = 0x2000,
  kNeverOvershoots = 0x4000,
  kWeightedHere = 0x100'0000,
  kWeightedNext = 0x200'0000,
};

std::uint32_t bits_in(double whole) {
  return std::abs(whole) < 5e9 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(whole)) : 0;
}

double bezier(double a, double b, double c, double d, double t) {
  return (1 - t) * (1 - t) * ((1 - t) * a + 3 * t * b) + t * t * (3 * (1 - t) * c + t * d);
}

}  // namespace

Curve::Curve(const Document& document, const Object& source) {
  const std::vector<double> ticks = document.finite_numbers(source["KeyTime"]),
                            values = document.finite_numbers(source["KeyValueFloat"]);
  if (values.size() != ticks.size() || !std::ranges::is_sorted(ticks))
    document.fail(*source.record, "a curve needs one value for each time, and times that rise");
  document.allowance.spend(ticks.size(), sizeof(Key));
  for (std::size_t i = 0; i < ticks.size(); ++i)
    keys_.push_back({ticks[i] / kTicksPerSecond, values[i], kLinear});

  // Runs of keys share their flags and four words of data, which later ASCII files write as integers.
  const std::vector<double> flags = document.numbers(source["KeyAttrFlags"]),
                            data = document.numbers(source["KeyAttrDataFloat"]),
                            runs = document.numbers(source["KeyAttrRefCount"]);
  const auto word = [&](std::size_t i) {
    if (!document.is_binary() && document.version() >= 7200) return bits_in(data[i]);
    return std::abs(data[i]) < 1e37 ? std::bit_cast<std::uint32_t>(static_cast<float>(data[i])) : 0;
  };
  auto key = keys_.begin();
  for (std::size_t run = 0; run < std::min({flags.size(), runs.size(), data.size() / 4}); ++run) {
    for (std::uint32_t i = 0; i < bits_in(runs[run]) && key != keys_.end(); ++i, ++key) {
      key->flags = bits_in(flags[run]);
      for (int end = 0; end < 2; ++end) {
        const double slope = std::bit_cast<float>(word(4 * run + end));
        key->slopes[end] = std::abs(slope) < 1e30 ? slope : 0;
        if ((key->flags & (end == 0 ? kWeightedHere : kWeightedNext)) != 0)
          key->weights[end] = std::min((word(4 * run + 2) >> 16 * end & 0xffff) * 1e-4, 1.0);
      }
    }
  }
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    const std::uint32_t own = keys_[i].flags;
    if ((own & kCubic) == 0 || (own & kUser) != 0 || (own & (kAutomatic | kTension)) == 0) continue;
    keys_[i].slopes.x = automatic_slope(i);
    if (i > 0) keys_[i - 1].slopes.y = keys_[i].slopes.x;
  }
}

double Curve::automatic_slope(std::size_t key) const {
  const Key &here = keys_[key], &before = keys_[key - (key > 0 ? 1 : 0)],
            &after = keys_[std::min(key + 1, keys_.size() - 1)];
  const Vec2 rises(here.value - before.value, after.value - here.value);
  const Vec2 spans(here.seconds - before.seconds, after.seconds - here.seconds);
  if (spans == Vec2(0)) return 0;
  double slope = (rises.x + rises.y) / (spans.x + spans.y);
  if (spans.x == 0 || spans.y == 0) return (here.flags & kNeverOvershoots) != 0 ? 0 : slope;
  if ((here.flags & kClamped) != 0 && (rises.x == 0 || rises.y == 0)) return 0;
  const Vec2 chords = rises / spans;
  if ((here.flags & kTimeIndependent) == 0)
    slope = (slope + (chords.x * spans.y + chords.y * spans.x) / (spans.x + spans.y)) / 2;
  if ((here.flags & kNeverOvershoots) == 0) return slope;
  // No handle passes the value of the key that it points to.
  const double sign = slope < 0 ? -1 : 1;
  return sign * std::max(std::min({sign * slope, 3 * sign * chords.x, 3 * sign * chords.y}), 0.0);
}

double Curve::at(double seconds, double step_seconds) const {
  const auto later_than = [&](double time) {
    return std::ranges::upper_bound(keys_, time, {}, &Key::seconds);
  };
  // Ticks do not divide into every frame rate, so a key may lie just after the frame that it is meant for.
  auto next = later_than(step_seconds + 1e-6);
  if (next != keys_.begin() && next != keys_.end() && (next[-1].flags & kConstant) != 0)
    return (next[-1].flags & kHoldsNext) != 0 && step_seconds > next[-1].seconds + 1e-6 ? next->value
                                                                                        : next[-1].value;
  next = later_than(seconds);
  if (next == keys_.begin()) return next->value;
  const Key& from = next[-1];
  if (next == keys_.end()) return from.value;
  if ((from.flags & kConstant) != 0) return next->value;

  const double span = next->seconds - from.seconds, share = (seconds - from.seconds) / span;
  if ((from.flags & kCubic) == 0) return from.value + share * (next->value - from.value);
  double low = 0, high = 1;
  for (int i = 0; i < 40; ++i) {
    const double middle = (low + high) / 2;
    (bezier(0, from.weights.x, 1 - from.weights.y, 1, middle) <= share ? low : high) = middle;
  }
  const Vec2 handles = from.slopes * from.weights * span;
  return bezier(from.value, from.value + handles.x, next->value - handles.y, next->value, low);
}

}  // namespace tessera::fbx
