#if defined(TESSERA_DENOISE_WAVELET_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_DENOISE_WAVELET_INL
#undef TESSERA_DENOISE_WAVELET_INL
#else
#define TESSERA_DENOISE_WAVELET_INL
#endif

// An edge-avoiding à-trous wavelet filter (Dammertz and others), guided by variance as in Schied and others,
// "Spatiotemporal Variance-Guided Filtering", but from one frame alone. Each round averages 5 × 5 pixels that
// lie twice as far apart as in the last, leaving out those whose normal, depth or light differs by too much.

#include <tbb/parallel_for.h>

#include "core/denoise/noisy_image.hpp"
#include "core/denoise/plane-inl.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

class WaveletFilter {
 public:
  WaveletFilter(NoisyImage& image, const Smoothing& smoothing)
      : image_(image),
        how_(smoothing),
        next_(image.width, image.height),
        level_(image.width, image.height),
        noise_(image.width, image.height) {}

  void run() {
    for (int step = 1; step <= 8; step *= 2) {
      for_each_vector(image_, [&](int x, int y) HWY_ATTR { measure(x, y); });
      for_each_vector(image_, [&](int x, int y) HWY_ATTR { average(x, y, step); });
      std::swap(image_.values, next_);
      how_.variances *= how_.growth;
      how_.normal_weight *= 1.5F;
    }
  }

 private:
  /// A pixel whose differences sum to this has no weight.
  static constexpr float kFar = 4;

  HWY_INLINE std::ptrdiff_t clamped(int x, int y) const {
    return level_.index(x, std::clamp(y, 0, image_.height - 1));
  }
  HWY_INLINE void put(Plane& plane, std::ptrdiff_t at, Floats value) const {
    store(plane.data() + at, zero_unless(is_present(image_, at), value));
  }

  /// Finds the light's level with the albedo divided out, and its variance. Few samples give only a rough
  /// variance, so neighbours pool theirs.
  void measure(int x, int y) {
    const NoisyLight& values = image_.values;
    const std::ptrdiff_t at = level_.index(x, y);
    Floats variance = splat(0.0F);
    for (int dy = -1; dy <= 1; ++dy) {
      const std::ptrdiff_t row = clamped(x, y + dy);
      variance += (load(values.variance, row - 1) + 2.0F * load(values.variance, row) +
                   load(values.variance, row + 1)) *
                  (dy == 0 ? 0.125F : 0.0625F);
    }
    const Floats per_albedo = 1.0F / at_least(mean_of(load3(values.albedo, at)), 1e-5F);
    put(level_, at, at_most(mean_of(load3(values.light, at)) * per_albedo, 1e15F));
    put(noise_, at, at_most(variance * per_albedo * per_albedo, 1e30F));
  }

  /// The gentler of the slopes to both neighbours, since the other may cross an edge.
  HWY_INLINE Floats depth_slope(std::ptrdiff_t before, std::ptrdiff_t at, std::ptrdiff_t after) const {
    const Floats back = load(image_.depth, at) - load(image_.depth, before);
    const Floats on = load(image_.depth, after) - load(image_.depth, at);
    return select(hn::Abs(back) < hn::Abs(on), back, on);
  }

  void average(int x, int y, int step) {
    constexpr float kSpline[] = {1, 4, 6, 4, 1};
    const NoisyLight& values = image_.values;
    const std::ptrdiff_t at = level_.index(x, y);
    const Floats level = load(level_, at), noise = load(noise_, at), depth = load(image_.depth, at);
    const Floats3 normal = load3(image_.normal, at);
    const Floats2 slope{depth_slope(at - 1, at, at + 1),
                        depth_slope(clamped(x, y - 1), at, clamped(x, y + 1))};
    const Floats per_depth =
        (0.4F / static_cast<float>(step)) /
        at_least(load(image_.pixel_size, at) + 0.5F * (hn::Abs(slope.x) + hn::Abs(slope.y)), 1e-30F);
    const auto off_surface = [&](std::ptrdiff_t tap, int i, int j) HWY_ATTR {
      const Floats3 turn = load3(image_.normal, tap) - normal;
      const Floats off_plane = (load(image_.depth, tap) - depth - slope.x * static_cast<float>(i * step) -
                                slope.y * static_cast<float>(j * step)) *
                               per_depth;
      return select(is_present(image_, tap),
                    at_most(how_.normal_weight * dot(turn, turn) + off_plane * off_plane, kFar), splat(kFar));
    };
    const auto per_noise = [&](std::ptrdiff_t tap) HWY_ATTR {
      // Mostly the smaller variance, or the noisy pixels on a shadow's edge would swallow it.
      const Floats other = load(noise_, tap);
      return 1.0F /
             (how_.variances * lerp(noise + other, 2.0F * hn::Min(noise, other), splat(0.8F)) + 1e-20F);
    };
    Floats total = splat(0.0F), variance = total;
    Floats3 light = all_three(total), albedo = light;
    const auto add = [&](std::ptrdiff_t tap, Floats distance, float spline) HWY_ATTR {
      // About e to the minus distance.
      Floats weight = at_least(1.0F - distance * (1 / kFar), 0);
      weight = weight * weight * (weight * weight) * spline;
      total += weight;
      light = light + load3(values.light, tap) * weight;
      albedo = albedo + load3(values.albedo, tap) * weight;
      variance += load(values.variance, tap) * (weight * weight);
    };
    add(at, splat(0.0F), kSpline[2] * kSpline[2]);
    for (int k = 0; k < 12; ++k) {
      const int i = k % 5 - 2, j = k / 5 - 2;
      const std::ptrdiff_t a = clamped(x + i * step, y + j * step), b = clamped(x - i * step, y - j * step);
      const Floats off_a = y + j * step < 0 ? splat(kFar) : off_surface(a, i, j);
      const Floats off_b = y - j * step >= image_.height ? splat(kFar) : off_surface(b, -i, -j);
      const Floats to_a = load(level_, a) - level, to_b = load(level_, b) - level;
      const Floats per_a = per_noise(a), per_b = per_noise(b);
      // Opposite pixels count together if their mean is near, so an even slope of light is no edge.
      const Floats paired = hn::Max(off_a, off_b) + (to_a + to_b) * (to_a + to_b) * hn::Min(per_a, per_b);
      add(a, hn::Min(off_a + to_a * to_a * per_a, paired), kSpline[i + 2] * kSpline[j + 2]);
      add(b, hn::Min(off_b + to_b * to_b * per_b, paired), kSpline[i + 2] * kSpline[j + 2]);
    }
    const Floats share = 1.0F / at_least(total, 1e-9F);
    const Floats results[] = {light.x, light.y, light.z, albedo.x, albedo.y, albedo.z};
    for (int c = 0; c < 3; ++c) {
      put(next_.light[c], at, results[c] * share);
      put(next_.albedo[c], at, results[c + 3] * share);
    }
    put(next_.variance, at, variance * share * share);
  }

  NoisyImage& image_;
  Smoothing how_;
  NoisyLight next_;
  Plane level_;
  Plane noise_;
};

inline void denoise(NoisyImage& image, const Smoothing& smoothing) { WaveletFilter(image, smoothing).run(); }

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
