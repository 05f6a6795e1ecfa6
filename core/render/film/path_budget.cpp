#include "core/render/film/path_budget.hpp"

#include <bit>

#include "core/raster/fragments.hpp"

namespace tessera {

bool PathBudget::start_subframe(int subframe, const Effort& effort, const Rect& area) {
  pixels_.resize(kTilePixels);
  is_covering_ = subframe < effort.covering;
  bool has_open = false;
  for (int y = 0; y < area.height(); ++y) {
    for (int index = y * kTileWidth; index < y * kTileWidth + area.width(); ++index) {
      Pixel& pixel = pixels_[index];
      // On an outline, a sample with coverage and no light would leave a dark fringe.
      const bool is_partial = is_covering_ && pixel.covered < 0.999F * static_cast<float>(subframe);
      pixel.is_open = !is_closed_[block_of(index)] || is_partial;
      if (pixel.is_open) ++pixel.paths;
      has_open |= pixel.is_open;
    }
  }
  return has_open;
}

bool PathBudget::admit(const FragmentBatch& batch, bool is_translucent, const Rect& area, const Row& coverage,
                       Row& admitted) {
  const int shift = (batch.area.top - area.top) * kTileWidth + batch.area.left - area.left;
  bool has_open = false;
  for (int i = 0; i < batch.count; ++i) {
    Pixel& pixel = pixels_[place_y(batch.place[i]) * kTileWidth + place_x(batch.place[i]) + shift];
    admitted[i] = pixel.is_open ? coverage[i] : 0;
    const float alpha = is_translucent ? std::clamp(batch.alpha[i], 0.0F, 1.0F) : 1;
    pixel.covered += is_covering_ ? coverage[i] * alpha : 0;
    pixel.traced += admitted[i] * alpha;
    has_open |= pixel.is_open;
  }
  std::fill_n(admitted + batch.count, kMaxLanes, 0.0F);
  return has_open;
}

void PathBudget::review(int subframes, const Effort& effort, const Rect& area, const TileSignals& signals,
                        float exposure) {
  if (subframes < effort.least || subframes >= effort.most ||
      !std::has_single_bit(static_cast<unsigned>(subframes)))
    return;
  std::array<float, kBlocks> noise{};
  for (int index = 0; index < area.height() * kTileWidth; ++index) {
    if (is_closed_[block_of(index)] || pixels_[index].paths == 0) continue;
    const auto count = static_cast<float>(pixels_[index].paths);
    float light = 0, variance = 0;
    for (int signal = 0; signal < kSignals; ++signal) {
      if (signals.lights[signal].empty()) continue;
      const SignalPixel& sums = signals.lights[signal][index];
      const float unit = signal == kSeeThroughSignal ? 1 : exposure;
      light += (sums.light.r + sums.light.g + sums.light.b) * unit / (3 * count);
      variance += variance_of(sums, count) * unit * unit;
    }
    // The square of the display curve's slope, about. Beyond white, noise does not show.
    const float steepness = 0.2F / ((light + 0.01F) * std::max(light * light * light, 1.0F));
    noise[block_of(index)] += variance * steepness / (kBlock * kBlock);
  }
  for (int block = 0; block < kBlocks; ++block) {
    // Few samples may miss what the neighbours' have found.
    float worst = noise[block];
    for (const int other : {block - kColumns, block + kColumns, block % kColumns > 0 ? block - 1 : -1,
                            block % kColumns + 1 < kColumns ? block + 1 : -1}) {
      if (other >= 0 && other < kBlocks) worst = std::max(worst, 0.3F * noise[other]);
    }
    is_closed_[block] |= worst < effort.noise * effort.noise;
  }
}

void PathBudget::even_out(const Effort& effort, TileSignals& signals) const {
  const auto covering = static_cast<float>(effort.covering);
  for (int index = 0; index < kTilePixels; ++index) {
    const Pixel& pixel = pixels_[index];
    if (!(pixel.traced > 0)) continue;
    const auto count = static_cast<float>(pixel.paths);
    const float scale = pixel.covered / pixel.traced, gain = scale * count / covering;
    for (std::vector<SignalPixel>& signal : signals.lights) {
      if (signal.empty()) continue;
      SignalPixel& sums = signal[index];
      const float variance = variance_of(sums, count) * gain * gain;
      sums.light *= scale;
      const float mean = (sums.light.r + sums.light.g + sums.light.b) / (3 * covering);
      sums.square = covering * (mean * mean + variance * (covering - 1));
    }
    for (std::vector<GuidePixel>& guide : signals.guides) {
      if (guide.empty()) continue;
      auto values = std::bit_cast<GuideValues>(guide[index]);
      for (float& value : values) value *= scale;
      guide[index] = std::bit_cast<GuidePixel>(values);
    }
  }
}

}  // namespace tessera
