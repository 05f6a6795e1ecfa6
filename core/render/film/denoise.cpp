#include "core/render/film/denoise.hpp"

#include <tbb/parallel_for_each.h>
#include <algorithm>
#include <cmath>

namespace tessera {
namespace {

/// The signal whose guides this one uses.
Signal guiding(Signal signal) {
  return signal == kSeeThroughSignal ? kRefractedSignal : signal == kDirectSignal ? kDiffuseSignal : signal;
}

/// These leave the least error and the fewest blotches against converged pictures.
Smoothing smoothing_for(Signal signal) {
  if (signal == kDiffuseSignal) return {16, 1.3F, 2.5F};
  if (signal == kDirectSignal) return {4.5F, 1, 12};
  if (signal == kGlossySignal) return {7, 0.85F, 30};
  return {12, 0.8F, 12};
}

class SignalDenoiser {
 public:
  /// `area` holds all the tiles that have the signal.
  SignalDenoiser(std::span<FilmTile> tiles, Signal signal, const Rect& area)
      : tiles_(tiles), signal_(signal), area_(area), image_(area.width(), area.height()) {}

  void run(int subframes, const Lens& lens, DenoiseKernels kernels) {
    const auto count = static_cast<float>(subframes);
    for_each_pixel([&](SignalPixel& sums, const GuidePixel& guide, int x, int y) {
      const Float3 albedo = albedo_of(guide);
      for (int c = 0; c < 3; ++c) {
        image_.values.light[c](x, y) = sums.light[c] / count;
        image_.values.albedo[c](x, y) = albedo[c] / count;
        image_.normal[c](x, y) = guide.normal[c] / guide.weight;
      }
      const float mean = (sums.light.r + sums.light.g + sums.light.b) / (3 * count);
      image_.values.variance(x, y) =
          subframes == 1 ? sums.square : std::max(sums.square / count - mean * mean, 0.0F) / (count - 1);
      const float depth = image_.depth(x, y) = guide.depth / guide.weight;
      image_.pixel_size(x, y) =
          std::max(static_cast<float>((lens.orthographic ? 1 : depth) / std::abs(lens.scale.y)), 1e-20F);
    });
    kernels.denoise(image_, smoothing_for(signal_));
    for_each_pixel([&](SignalPixel& sums, const GuidePixel& guide, int x, int y) {
      const Float3 albedo = albedo_of(guide);
      for (int c = 0; c < 3; ++c)
        sums.light[c] =
            albedo[c] * (image_.values.light[c](x, y) / std::max(image_.values.albedo[c](x, y), 1e-20F));
    });
  }

 private:
  /// Never quite black, so that light with no albedo to go by is kept.
  Float3 albedo_of(const GuidePixel& guide) const {
    return signal_ == kSeeThroughSignal ? Float3(guide.weight) : guide.albedo + 0.002F * guide.weight;
  }

  template <class Visit>
  void for_each_pixel(const Visit& visit) {
    tbb::parallel_for_each(tiles_, [&](FilmTile& tile) {
      const std::vector<GuidePixel>& guides = tile.signals.guides[guiding(signal_)];
      if (guides.empty()) return;
      std::vector<SignalPixel>& pixels = tile.signals.lights[signal_];
      pixels.resize(kTilePixels);
      for (int y = 0; y < tile.area.height(); ++y) {
        for (int x = 0; x < tile.area.width(); ++x) {
          const GuidePixel& guide = guides[y * kTileWidth + x];
          if (guide.weight > 1e-6F)
            visit(pixels[y * kTileWidth + x], guide, tile.area.left - area_.left + x,
                  tile.area.top - area_.top + y);
        }
      }
    });
  }

  std::span<FilmTile> tiles_;
  Signal signal_;
  Rect area_;
  NoisyImage image_;
};

}  // namespace

void denoise_signals(std::span<FilmTile> tiles, int subframes, const Lens& lens, DenoiseKernels kernels) {
  for (const Signal signal :
       {kDiffuseSignal, kGlossySignal, kRefractedSignal, kDirectSignal, kSeeThroughSignal}) {
    if (std::ranges::all_of(tiles, [&](const FilmTile& tile) { return tile.signals.lights[signal].empty(); }))
      continue;
    Rect area;
    for (const FilmTile& tile : tiles)
      if (!tile.signals.guides[guiding(signal)].empty())
        area = area.empty() ? tile.area : enclosing(area, tile.area);
    if (!area.empty()) SignalDenoiser(tiles, signal, area).run(subframes, lens, kernels);
  }
}

}  // namespace tessera
