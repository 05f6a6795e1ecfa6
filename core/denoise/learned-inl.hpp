#if defined(TESSERA_DENOISE_LEARNED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_DENOISE_LEARNED_INL
#undef TESSERA_DENOISE_LEARNED_INL
#else
#define TESSERA_DENOISE_LEARNED_INL
#endif

// The learned denoiser. A network gives each pixel a few traits, and for each round of an à-trous filter how
// much to take from neighbours whose traits are alike (Işık and others, "Interactive Monte Carlo Denoising
// using Affinity of Neural Features"). So the result is always a mean of real samples.

#include "core/denoise/network-inl.hpp"
#include "core/denoise/plane-inl.hpp"
#include "core/simd/elementary-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

class LearnedFilter {
 public:
  LearnedFilter(NoisyImage& image, const Surroundings& surroundings)
      : image_(image),
        around_(surroundings),
        level_(image.width, image.height),
        per_depth_(image.width, image.height) {}

  void run() {
    {
      Activations features(image_.width, image_.height, Network::kFeatures + 16),
          mask(image_.width, image_.height, 2);
      for_each_vector(image_, [&](int x, int y) HWY_ATTR { describe(x, y, features, mask); });
      outputs_ = run_network(network_, features, mask);
    }
    NoisyLight next(image_.width, image_.height);
    for (int round = 0; round < Network::kRounds; ++round) {
      for_each_vector(image_,
                      [&](int x, int y) HWY_ATTR { store(&level_(x, y), level_at(level_.index(x, y))); });
      for_each_vector(image_, [&](int x, int y) HWY_ATTR { average(x, y, round, next); });
      std::swap(image_.values, next);
    }
  }

 private:
  /// White is about 1, and the rest runs much as the eye sees it.
  static HWY_INLINE Floats compressed(Floats light) {
    return 0.2F * log2_of(1.0F + 32.0F * clamp(light, 0, 1e6F));
  }

  HWY_INLINE Floats level_of(Floats light, Floats albedo) const {
    return compressed(light * around_.exposure / at_least(albedo, 1e-5F));
  }

  HWY_INLINE Floats level_at(std::ptrdiff_t at) const {
    return level_of(mean_of(load3(image_.values.light, at)), mean_of(load3(image_.values.albedo, at)));
  }

  /// The steps in depth to two opposite neighbours, in pixels' widths. A missing one is far off.
  HWY_INLINE Floats2 depth_steps(int x, int y, int dx, int dy) const {
    const std::ptrdiff_t at = level_.index(x, y);
    const auto step = [&](int sign) HWY_ATTR {
      if (y + sign * dy < 0 || y + sign * dy >= image_.height) return splat(64.0F);
      const std::ptrdiff_t tap = level_.index(x + sign * dx, y + sign * dy);
      const Floats size = at_least(load(image_.pixel_size, at), 1e-20F);
      return select(is_present(image_, tap),
                    clamp((load(image_.depth, tap) - load(image_.depth, at)) / size, -64, 64), splat(64.0F));
    };
    return {step(-1), step(1)};
  }

  /// As `describe` in training/network.py.
  void describe(int x, int y, Activations& features, Activations& mask) {
    const std::ptrdiff_t at = level_.index(x, y);
    const Floats3 light = load3(image_.values.light, at), albedo = load3(image_.values.albedo, at),
                  normal = load3(image_.normal, at);
    const Floats level = level_at(at);
    const Floats spread =
        level_of(mean_of(light) + hn::Sqrt(load(image_.values.variance, at)), mean_of(albedo)) - level;
    const Floats2 across = depth_steps(x, y, 1, 0), down = depth_steps(x, y, 0, 1);
    const auto gentler = [](Floats2 steps) HWY_ATTR { return hn::Min(hn::Abs(steps.x), hn::Abs(steps.y)); };
    const Floats slope = 1.0F + gentler(across) + gentler(down);
    store(&per_depth_(x, y), 1.0F / (at_least(load(image_.pixel_size, at), 1e-20F) * slope));
    const Floats values[Network::kFeatures] = {
        2.0F * level - 1.0F,
        4.0F * (level_of(light.x, albedo.x) - level),
        4.0F * (level_of(light.z, albedo.z) - level),
        4.0F * hn::Sqrt(at_least(spread, 0)),
        2.0F * hn::Sqrt(clamp(mean_of(albedo), 0, 4)) - 1.0F,
        normal.x,
        normal.y,
        normal.z,
        2.0F * compressed(load(around_.total, at)) - 1.0F,
        at_most(0.5F * (hn::Abs(across.x + across.y) + hn::Abs(down.x + down.y)) / slope, 2),
        splat(around_.is_direct ? 1.0F : 0.0F),
        splat(around_.is_glossy ? 1.0F : 0.0F),
        0.5F * log2_of(clamp(load(around_.samples, at), 4, kMostTrained)) - 2.0F,
        splat(1.0F)};
    const Ints present = zero_unless(is_present(image_, at), splat(-1));
    const auto fixed = [](Floats value) HWY_ATTR {
      return floor_to_ints(clamp(value, -15, 15) * float{1 << kActivationBits} + 0.5F);
    };
    store(mask.row(y, 0) + x, present);
    for (int k = 0; k < Network::kFeatures; k += 2)
      store(features.row(y, k / 2) + x, packed_pair(fixed(values[k]), fixed(values[k + 1])) & present);
  }

  /// As training/filter.cpp.
  void average(int x, int y, int round, NoisyLight& next) const {
    constexpr int kTraits = Network::kTraits;
    const int step = 1 << round;
    const auto& strictness = network_.strictness[round];
    const std::ptrdiff_t at = level_.index(x, y);
    const auto output = [&](int k)
                            HWY_ATTR { return exp2_of(clamp(load(outputs_[kTraits + k], at), -16, 10)); };
    // Beyond what it was trained on, it gives way to the plain average.
    const Floats openness =
        output(round) * at_most(2 * kMostTrained / at_least(load(around_.samples, at), 1), 1);
    const Floats by_level = 16.0F * output(Network::kRounds + round);
    const Floats per_depth = load(per_depth_, at) * (1.0F / static_cast<float>(step));
    Floats3 light = load3(image_.values.light, at), albedo = load3(image_.values.albedo, at);
    Floats total = splat(1.0F);
    for (int k = 0; k < 9; ++k) {
      const int i = k % 3 - 1, j = k / 3 - 1;
      if (k == 4 || y + j * step < 0 || y + j * step >= image_.height) continue;
      const std::ptrdiff_t tap = level_.index(x + i * step, y + j * step);
      const auto change = [&](const Plane& plane) HWY_ATTR { return load(plane, tap) - load(plane, at); };
      const Floats3 turn = load3(image_.normal, tap) - load3(image_.normal, at);
      const Floats depth = change(image_.depth) * per_depth;
      Floats distance = by_level * change(level_) * change(level_) + strictness[kTraits] * dot(turn, turn) +
                        strictness[kTraits + 1] * depth * depth;
      for (int trait = 0; trait < kTraits; ++trait)
        distance += strictness[trait] * change(outputs_[trait]) * change(outputs_[trait]);
      // About e to the minus distance.
      Floats weight = at_least(1.0F - 0.125F * distance, 0);
      weight = weight * weight * (weight * weight);
      weight = zero_unless(is_present(image_, tap),
                           weight * weight * openness * (i == 0 || j == 0 ? 0.5F : 0.25F));
      total += weight;
      light = light + load3(image_.values.light, tap) * weight;
      albedo = albedo + load3(image_.values.albedo, tap) * weight;
    }
    const Floats share = zero_unless(is_present(image_, at), 1.0F / total);
    const Floats results[] = {light.x, light.y, light.z, albedo.x, albedo.y, albedo.z};
    for (int c = 0; c < 3; ++c) {
      store(&next.light[c](x, y), results[c] * share);
      store(&next.albedo[c](x, y), results[c + 3] * share);
    }
  }

  /// In samples.
  static constexpr float kMostTrained = 64;

  const Network& network_ = trained_network();
  NoisyImage& image_;
  const Surroundings& around_;
  /// The traits; for each round how open the pixel is; and for each how much a change in level counts. The
  /// last two are logarithms.
  std::vector<Plane> outputs_;
  Plane level_;
  Plane per_depth_;
};

inline void denoise_by_network(NoisyImage& image, const Surroundings& surroundings) {
  LearnedFilter(image, surroundings).run();
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
