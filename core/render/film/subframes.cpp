#include "core/render/film/subframes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <tuple>

#include "core/math/elementary.hpp"
#include "core/math/r2_sequence.hpp"

namespace tessera {
namespace {

/// Enough that a wide blur shows no separate copies.
constexpr int kBlurSubframes = 64;

/// Fewer subframes would draw worse edges than coverage samples do, so they leave the pixel to those.
constexpr int kFewestForJitter = 4;
/// The golden angle, in turns.
constexpr double kGoldenTurn = 0.3819660112501051;

/// A rank-1 lattice: coordinate d of point k is k times step d, modulo the count. It is even along every axis
/// for any count. Each new step is the one that leaves the least error with those before it (the P2
/// criterion, in Sloan and Reztsov's construction).
class Lattice {
 public:
  explicit Lattice(int count) : count_(count), products_(count, 1.0) {}

  /// One more coordinate of each point, from 0 to 1.
  std::vector<double> next_axis() {
    int best = 1;
    double least = std::numeric_limits<double>::infinity();
    for (int step = 1; step <= count_ / 2; ++step) {
      if (std::gcd(step, count_) != 1) continue;
      double error = 0;
      for (int k = 0; k < count_; ++k) error += products_[k] * factor(k, step);
      if (error < least * (1 - 1e-9)) std::tie(least, best) = std::pair(error, step);
    }
    std::vector<double> axis(count_);
    for (int k = 0; k < count_; ++k) {
      products_[k] *= factor(k, best);
      axis[k] = (k * best % count_ + 0.5) / count_;
    }
    return axis;
  }

  /// One more coordinate, whose step is the golden angle. It does not close after `count` steps as the others
  /// do, so two points that are k apart occur only `count` - k times.
  std::vector<double> golden_axis() {
    std::vector<double> axis(count_);
    for (int k = 0; k < count_; ++k) {
      axis[k] = k * kGoldenTurn - std::floor(k * kGoldenTurn);
      products_[k] *= factor(axis[k]) * (count_ - k) / count_;
    }
    return axis;
  }

 private:
  static double factor(double x) { return 1 + 4 * (x * x - x + 1.0 / 6); }
  double factor(int k, int step) const { return factor(static_cast<double>(k * step % count_) / count_); }

  int count_;
  std::vector<double> products_;
};

/// By `Quality`.
constexpr Effort kEfforts[] = {{8, 4, 8, 0.12F}, {16, 8, 32, 0.03F}, {64, 32, 256, 0.008F}};

bool has_motion_blur(const Snapshot& snapshot) { return snapshot.camera.shutter > 0 && snapshot.nearby; }

/// The digits of `index`, mirrored about the point.
double radical_inverse(int index, int base) {
  return index == 0 ? 0 : (index % base + radical_inverse(index / base, base)) / base;
}

/// Sobol's second coordinate.
double sobol_partner(std::uint32_t index) {
  std::uint32_t bits = 0;
  for (std::uint32_t column = 1U << 31; index != 0; index /= 2, column ^= column / 2)
    bits ^= index % 2 * column;
  return bits * 0x1p-32;
}

/// Unlike a lattice's, these are even wherever they are cut off.
void spread_progressively(const Snapshot& snapshot, int covering, std::span<Subframe> subframes) {
  const double half_step = 0.5 / std::bit_ceil(static_cast<unsigned>(covering));
  for (int k = 0; k < std::ssize(subframes); ++k) {
    Subframe& subframe = subframes[k];
    subframe.pixel = {glm::fract(Vec2(radical_inverse(k, 2), sobol_partner(k)) + half_step) - 0.5,
                      static_cast<float>(1 / std::sqrt(covering))};
    subframe.samples = 1;
    const Vec2 lens = r2_point(k);
    if (snapshot.camera.aperture > 0)
      subframe.on_lens =
          Vec2(exact::cos_degrees(360 * lens.y), exact::sin_degrees(360 * lens.y)) * std::sqrt(lens.x);
    if (has_motion_blur(snapshot))
      subframe.delay = (glm::fract(radical_inverse(k, 3) + half_step) - 0.5) * snapshot.camera.shutter;
  }
}

}  // namespace

Effort effort_of(const Snapshot& snapshot) {
  const ImageSettings& image = snapshot.image;
  const bool is_blurred = has_motion_blur(snapshot) || snapshot.camera.aperture > 0;
  if (image.quality && !image.subframes) {
    Effort effort = kEfforts[static_cast<std::size_t>(*image.quality)];
    if (is_blurred)
      effort = {4 * effort.covering, 2 * effort.least, std::max(effort.most, 4 * effort.covering),
                effort.noise};
    // Objects on a ground have smooth light, and in a large picture the denoiser has many pixels for each
    // feature of it.
    if (!is_blurred && snapshot.ground && image.quality == Quality::kGood &&
        image.width * std::int64_t{image.height} > 1'500'000)
      effort = {effort.covering, effort.least / 2, effort.most / 2, 3 * effort.noise, effort.least / 2};
    return effort;
  }
  const int sharp_count = image.lighting == LightingMethod::kTraced ? kTracedSubframes : 1;
  const int count = image.subframes.value_or(is_blurred ? kBlurSubframes : sharp_count);
  return {count, count, count};
}

std::vector<Subframe> subframes_of(const Snapshot& snapshot) {
  const Camera& camera = snapshot.camera;
  const Effort effort = effort_of(snapshot);
  const int count = effort.most;
  std::vector<Subframe> subframes(count, {.samples = snapshot.image.samples});
  if (snapshot.image.quality && count >= kFewestForJitter)
    spread_progressively(snapshot, effort.covering, subframes);
  for (int k = 0; k < count && effort.texture_samples > 0; ++k)
    subframes[k].pixel.footprint = static_cast<float>(1 / std::sqrt(effort.texture_samples));
  if (count == 1 || (snapshot.image.quality && count >= kFewestForJitter)) return subframes;
  Lattice lattice(count);
  if (camera.aperture > 0) {
    // Vogel's sunflower, in which every point is about as far from its neighbours. Any other step in the
    // angle lines them up in arms. The first axis is the one that rises with k.
    const std::vector<double> area = lattice.next_axis();
    const std::vector<double> turn = lattice.golden_axis();
    for (int k = 0; k < count; ++k)
      subframes[k].on_lens =
          Vec2(exact::cos_degrees(360 * turn[k]), exact::sin_degrees(360 * turn[k])) * std::sqrt(area[k]);
  }
  if (count >= kFewestForJitter) {
    const std::vector<double> x = lattice.next_axis();
    const std::vector<double> y = lattice.next_axis();
    const auto footprint = static_cast<float>(1 / std::sqrt(count));
    for (int k = 0; k < count; ++k) {
      subframes[k].pixel = {Vec2(x[k], y[k]) - 0.5, footprint};
      subframes[k].samples = 1;
    }
  }
  if (has_motion_blur(snapshot)) {
    const std::vector<double> time = lattice.next_axis();
    for (int k = 0; k < count; ++k) subframes[k].delay = (time[k] - 0.5) * camera.shutter;
  }
  return subframes;
}

std::vector<Subframe> spread_subframes(const Snapshot& snapshot, int count) {
  std::vector<Subframe> subframes(count);
  spread_progressively(snapshot, count, subframes);
  return subframes;
}

View camera_view(const Snapshot& snapshot, const Subframe& subframe) {
  View view = camera_view(snapshot);
  const Camera& camera = snapshot.camera;
  if (camera.aperture > 0) {
    // The eye moves on the lens, and what lies at the depth of focus stays where it is in the picture.
    const Vec2 aside = subframe.on_lens * camera.aperture;
    view.eye += camera.axes * Vec3(aside, 0);
    if (camera.orthographic) {
      const Vec3 back = glm::normalize(camera.axes * Vec3(aside, camera.focus));
      const Vec3 right = glm::normalize(glm::cross(camera.axes[1], back));
      view.axes = {right, glm::cross(back, right), back};
    } else {
      view.lens.centre += view.lens.scale * aside / camera.focus;
    }
  }
  view.lens.centre += Vec2(subframe.pixel.jitter);
  view.subframe = subframe.pixel;
  return view;
}

}  // namespace tessera
