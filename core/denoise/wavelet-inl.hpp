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
#include <cstdlib>

#include "core/denoise/noisy_image.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline float tune(const char* name, float value) {
  const char* s = std::getenv(name);
  return s ? std::atof(s) : value;
}
HWY_INLINE Floats load(const Plane& plane, std::ptrdiff_t at) { return load(plane.data() + at); }
HWY_INLINE Floats3 load3(const std::array<Plane, 3>& planes, std::ptrdiff_t at) {
  return {load(planes[0], at), load(planes[1], at), load(planes[2], at)};
}

class WaveletFilter {
 public:
  explicit WaveletFilter(NoisyImage& image)
      : image_(image),
        next_(image.width, image.height),
        level_(image.width, image.height),
        noise_(image.width, image.height) {}

  void run() {
    for (int step = 1; step <= kLast; step *= 2) {
      for_each_vector([&](int x, int y) HWY_ATTR { measure(x, y); });
      for_each_vector([&](int x, int y) HWY_ATTR { average(x, y, step); });
      std::swap(image_.values, next_);
      kL *= kGrow;
    }
  }

 private:
  int kLast = tune("LAST", 8);
  float kL = tune("KL", 4), kN = tune("KN", 20), kZ = tune("KZ", 0.5), kGrow = tune("GROW", 1),
        kMin = tune("MIN", 0), kC = tune("KC", 1);
  template <class Work>
  void for_each_vector(const Work& work) {
    tbb::parallel_for(0, image_.height, [&](int y) HWY_ATTR {
      for (int x = 0; x < image_.width; x += kLanes)
        if (any(is_present(level_.index(x, y)))) work(x, y);
    });
  }

  HWY_INLINE Mask is_present(std::ptrdiff_t at) const { return load(image_.pixel_size, at) > 0; }
  HWY_INLINE std::ptrdiff_t clamped(int x, int y) const {
    return level_.index(x, std::clamp(y, 0, image_.height - 1));
  }
  HWY_INLINE void put(Plane& plane, std::ptrdiff_t at, Floats value) const {
    store(plane.data() + at, zero_unless(is_present(at), value));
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
        (kZ / static_cast<float>(step)) /
        at_least(load(image_.pixel_size, at) + 0.5F * (hn::Abs(slope.x) + hn::Abs(slope.y)), 1e-30F);
    Floats total = splat(0.0F), variance = total;
    Floats3 light = all_three(total), albedo = light;
    for (int j = -2; j <= 2; ++j) {
      if (y + j * step < 0 || y + j * step >= image_.height) continue;
      for (int i = -2; i <= 2; ++i) {
        const std::ptrdiff_t tap = level_.index(x + i * step, y + j * step);
        const Floats3 turn = load3(image_.normal, tap) - normal;
        const Floats off_plane = (load(image_.depth, tap) - depth - slope.x * static_cast<float>(i * step) -
                                  slope.y * static_cast<float>(j * step)) *
                                 per_depth;
        const Floats change = load(level_, tap) - level;
        const Floats other = load(noise_, tap);
        const Floats distance =
            kN * dot(turn, turn) + off_plane * off_plane +
            change * change / (kL * lerp(noise + other, 2.0F * hn::Min(noise, other), splat(kMin)) + 1e-20F);
        // About e to the minus distance.
        Floats weight = zero_unless(is_present(tap), at_least(1.0F - 0.25F * distance, 0));
        weight = weight * weight * (weight * weight) *
                 (kSpline[i + 2] * kSpline[j + 2] * (i == 0 && j == 0 ? kC : 1));
        total += weight;
        light = light + load3(values.light, tap) * weight;
        albedo = albedo + load3(values.albedo, tap) * weight;
        variance += load(values.variance, tap) * (weight * weight);
      }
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
  NoisyLight next_;
  Plane level_;
  Plane noise_;
};

inline void denoise(NoisyImage& image) { WaveletFilter(image).run(); }

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
