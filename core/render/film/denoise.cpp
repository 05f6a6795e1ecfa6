#include "core/render/film/denoise.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>

#include "core/render/film/tile_renderer.hpp"

namespace tessera {

struct FilmDenoiser::FilteredSignal {
  Signal signal;
  /// The signal whose guides it uses.
  Signal guide;
  Smoothing smoothing;

  /// Never quite black, so that light with no albedo to go by is kept.
  Float3 albedo_of(const GuidePixel& sums) const {
    return signal == kSeeThroughSignal ? Float3(sums.weight) : sums.albedo + 0.002F * sums.weight;
  }
};

namespace {

bool is_present(const GuidePixel& guide) { return guide.weight > 1e-6F; }

/// Calls `visit(pixel, x, y)` for the tile's pixels within `window` that have the guide. x and y count from
/// there.
template <class Visit>
void for_each_guided(const FilmTile& tile, Signal guide, const Rect& window, const Visit& visit) {
  const std::vector<GuidePixel>& guides = tile.signals.guides[guide];
  const Rect area = intersection(tile.area, window);
  for (int y = area.top; y < area.bottom && !guides.empty(); ++y) {
    for (int x = area.left; x < area.right; ++x) {
      const int pixel = (y - tile.area.top) * kTileWidth + x - tile.area.left;
      if (is_present(guides[pixel])) visit(pixel, x - window.left, y - window.top);
    }
  }
}

}  // namespace

int FilmDenoiser::take(std::span<const FilmTile> drawn) {
  const int bottom = drawn.back().area.bottom;
  int settled = bottom;
  for (int guide = 0; guide < kGuidedSignals; ++guide) {
    Rect& area = guided_[guide];
    for (const FilmTile& tile : drawn) {
      if (tile.signals.guides[guide].empty()) continue;
      area = area.empty() ? tile.area : enclosing(area, tile.area);
      const Rect last_row{tile.area.left, tile.area.bottom - 1, tile.area.right, tile.area.bottom};
      for_each_guided(tile, static_cast<Signal>(guide), last_row,
                      [&](int, int, int) { bottoms_[guide] = tile.area.bottom; });
    }
    // The wavelet filter treats the last row of the guided tiles as an edge, and more may come further down.
    if (!is_learned_ && !area.empty() && bottoms_[guide] == area.bottom)
      settled = std::min(settled, area.bottom);
  }
  return bottom == how_.image->height ? bottom : settled - reach(is_learned_);
}

void FilmDenoiser::merge_smoothed(const Rect& target) const {
  // These leave the least error and the fewest blotches against converged pictures.
  constexpr FilteredSignal kFilteredSignals[] = {
      {kDiffuseSignal, kDiffuseSignal, {16, 1.3F, 2.5F}},    {kGlossySignal, kGlossySignal, {7, 0.85F, 30}},
      {kRefractedSignal, kRefractedSignal, {12, 0.8F, 12}},  {kDirectSignal, kDiffuseSignal, {4.5F, 1, 12}},
      {kSeeThroughSignal, kRefractedSignal, {12, 0.8F, 12}},
  };
  constexpr int kWidest = 8 * kTileWidth;
  for (int left = target.left; left < target.right; left += kWidest) {
    for (const FilteredSignal& row : kFilteredSignals)
      merge_smoothed(row, {left, target.top, std::min(left + kWidest, target.right), target.bottom});
  }
}

void FilmDenoiser::merge_smoothed(const FilteredSignal& row, const Rect& target) const {
  const int margin = reach(is_learned_);
  const Rect around{target.left - margin, target.top - margin, target.right + margin, target.bottom + margin};
  if (std::ranges::all_of(tiles_, [&](const FilmTile& tile) {
        return tile.signals.lights[row.signal].empty() || intersection(tile.area, around).empty();
      }))
    return;
  Rect window = intersection(around, guided_[row.guide]);
  if (is_learned_) {
    Rect guided;
    for (const FilmTile& tile : tiles_) {
      const Rect part = intersection(tile.area, around);
      if (!tile.signals.guides[row.guide].empty() && !part.empty())
        guided = guided.empty() ? part : enclosing(guided, part);
    }
    window = guided;
  }
  if (window.empty()) window = {};
  NoisyImage image(window.width(), window.height());
  if (is_learned_ && !window.empty()) {
    Surroundings surroundings{{image.width, image.height},
                              {image.width, image.height},
                              row.signal == kSeeThroughSignal ? 1 : how_.exposure,
                              row.signal == kDirectSignal,
                              row.guide != kDiffuseSignal};
    load(row, window, image, &surroundings);
    kernels_.denoise_by_network(image, surroundings);
  } else if (!window.empty()) {
    load(row, window, image, nullptr);
    kernels_.denoise(image, row.smoothing);
  }
  tbb::parallel_for_each(tiles_, [&](FilmTile& tile) {
    if (intersection(tile.area, target).empty()) return;
    std::vector<SignalPixel> sums = tile.signals.lights[row.signal];
    if (!tile.signals.guides[row.guide].empty()) sums.resize(kTilePixels);
    for_each_guided(tile, row.guide, window, [&](int pixel, int x, int y) {
      const Float3 albedo = row.albedo_of(tile.signals.guides[row.guide][pixel]);
      for (int c = 0; c < 3; ++c)
        sums[pixel].light[c] =
            albedo[c] * (image.values.light[c](x, y) / std::max(image.values.albedo[c](x, y), 1e-20F));
    });
    merge_signal(tile, row.signal, sums, how_.background);
  });
}

void FilmDenoiser::load(const FilteredSignal& row, const Rect& window, NoisyImage& image,
                        Surroundings* surroundings) const {
  const auto count = static_cast<float>(how_.subframes);
  tbb::parallel_for_each(tiles_, [&](const FilmTile& tile) {
    const auto sums_of = [&](int signal, int pixel) {
      return tile.signals.lights[signal].empty() ? SignalPixel() : tile.signals.lights[signal][pixel];
    };
    for_each_guided(tile, row.guide, window, [&](int pixel, int x, int y) {
      const GuidePixel& guide = tile.signals.guides[row.guide][pixel];
      const SignalPixel sums = sums_of(row.signal, pixel);
      const Float3 albedo = row.albedo_of(guide);
      for (int c = 0; c < 3; ++c) {
        image.values.light[c](x, y) = sums.light[c] / count;
        image.values.albedo[c](x, y) = albedo[c] / count;
        image.normal[c](x, y) = guide.normal[c] / guide.weight;
      }
      image.values.variance(x, y) = variance_of(sums, count);
      const float depth = image.depth(x, y) = guide.depth / guide.weight;
      image.pixel_size(x, y) =
          std::max(static_cast<float>((lens_.orthographic ? 1 : depth) / std::abs(lens_.scale.y)), 1e-20F);
      if (surroundings == nullptr) return;
      Float3 total{0};
      for (int signal = 0; signal < kSignals; ++signal)
        total += signal == kSeeThroughSignal ? Float3(0) : sums_of(signal, pixel).light;
      surroundings->total(x, y) = (total.r + total.g + total.b) * how_.exposure / (3 * count);
      surroundings->samples(x, y) = tile.budget ? static_cast<float>(tile.budget->paths_at(pixel)) : count;
    });
  });
}

}  // namespace tessera
