#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/math/vec.hpp"
#include "core/scene/evaluate/chance.hpp"

namespace tessera {

/// No number in a scene is larger, so that its square fits a float.
inline constexpr double kLargestNumber = 1e18;

/// The values that a number may take.
struct Range {
  double low = -kLargestNumber;
  double high = kLargestNumber;
  bool excludes_low = false;
  bool excludes_high = false;
  /// Whether 0 may be written for `high`, as glTF does for an infinite index of refraction.
  bool zero_is_highest = false;

  bool holds(double x) const {
    return (excludes_low ? x > low : x >= low) && (excludes_high ? x < high : x <= high);
  }
};

/// The whole frame that a time belongs to. What changes in jumps keeps that frame's value.
inline int own_frame(double frame) {
  // The delays of many copies can add up to more than an int holds. No key lies so far out.
  return static_cast<int>(std::clamp(std::floor(frame + 0.5), -2e9, 2e9));
}

enum class Ease { kLinear, kStep, kSmooth, kSpline, kBezier };

/// How a value passes from one key to the next.
struct Easing {
  Ease kind = Ease::kLinear;
  /// x1, y1, x2 and y2 of CSS's cubic-bezier().
  Vec4 handles{0};
};

/// Keys for some neighbouring numbers of a value, such as one component of a vector or all three.
struct Curve {
  /// Which of the value's numbers it drives.
  std::size_t first = 0;
  std::size_t width = 1;
  /// An ease may overshoot its keys, but never this.
  Range range;
  /// Whether its numbers are colours that count only as far as their alpha does.
  bool weighs_by_alpha = false;
  /// Rising, and never empty.
  std::vector<double> frames;
  /// `width` numbers for each key.
  std::vector<double> values;
  /// For the stretch that starts at each key.
  std::vector<Easing> eases;

  /// How `values` are drawn from, if they are no keys but the ends of a `random` or the items of a `choice`.
  enum class Draw { kNone, kChoice, kEachNumber, kOneShare, kSrgb };
  Draw draw = Draw::kNone;
  Chance chance;

  /// Overwrites its share of `numbers`.
  void apply(double frame, std::span<double> numbers) const;
};

inline std::span<double> numbers_of(double& value) { return {&value, 1}; }
inline std::span<double> numbers_of(std::vector<double>& values) { return values; }
template <int N>
std::span<double> numbers_of(glm::vec<N, double>& value) {
  return {reinterpret_cast<double*>(&value), N};
}

/// A number, vector, colour or flat list of numbers, any part of which may change with the frame.
template <class T>
struct Track {
  /// Of a part that changes, its first key.
  T rest{};
  std::vector<Curve> curves;

  bool animated() const { return !curves.empty(); }

  T at(double frame) const {
    T value = rest;
    for (const Curve& curve : curves) curve.apply(frame, numbers_of(value));
    return value;
  }
};

/// For colours whose alpha shows: a fade to "transparent" keeps its hue rather than passing through black.
template <class T>
Track<T> weighed_by_alpha(Track<T> colors) {
  for (Curve& curve : colors.curves) curve.weighs_by_alpha = curve.width % 4 == 0;
  return colors;
}

}  // namespace tessera
