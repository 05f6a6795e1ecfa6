#include "core/render/film/denoise.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <cmath>

namespace tessera {
namespace {

struct FilteredSignal {
  Signal signal;
  /// The signal whose guides it uses.
  Signal guide;
  Smoothing smoothing;
};

/// These leave the least error and the fewest blotches against converged pictures.
constexpr FilteredSignal kFilteredSignals[] = {
    {kDiffuseSignal, kDiffuseSignal, {16, 1.3F, 2.5F}},    {kGlossySignal, kGlossySignal, {7, 0.85F, 30}},
    {kRefractedSignal, kRefractedSignal, {12, 0.8F, 12}},  {kDirectSignal, kDiffuseSignal, {4.5F, 1, 12}},
    {kSeeThroughSignal, kRefractedSignal, {12, 0.8F, 12}},
};

class SignalDenoiser {
 public:
  /// `area` holds all the tiles that have the signal.
  SignalDenoiser(std::span<FilmTile> tiles, const FilteredSignal& row, const Rect& area)
      : tiles_(tiles), row_(row), area_(area), image_(area.width(), area.height()) {}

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
    kernels.denoise(image_, row_.smoothing);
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
    return row_.signal == kSeeThroughSignal ? Float3(guide.weight) : guide.albedo + 0.002F * guide.weight;
  }

  template <class Visit>
  void for_each_pixel(const Visit& visit) {
    tbb::parallel_for_each(tiles_, [&](FilmTile& tile) {
      const std::vector<GuidePixel>& guides = tile.signals.guides[row_.guide];
      if (guides.empty()) return;
      std::vector<SignalPixel>& pixels = tile.signals.lights[row_.signal];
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
  FilteredSignal row_;
  Rect area_;
  NoisyImage image_;
};

}  // namespace

void denoise_signals(std::span<FilmTile> tiles, int subframes, const Lens& lens, DenoiseKernels kernels) {
  for (const FilteredSignal& row : kFilteredSignals) {
    if (std::ranges::all_of(tiles,
                            [&](const FilmTile& tile) { return tile.signals.lights[row.signal].empty(); }))
      continue;
    Rect area;
    for (const FilmTile& tile : tiles)
      if (!tile.signals.guides[row.guide].empty())
        area = area.empty() ? tile.area : enclosing(area, tile.area);
    if (!area.empty()) SignalDenoiser(tiles, row, area).run(subframes, lens, kernels);
  }
}

}  // namespace tessera
