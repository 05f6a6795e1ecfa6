#include "core/path/subframe_sums.hpp"

namespace tessera {

void SubframeSums::finish(TileSignals& signals, int pixel_count) {
  for (int signal = 0; signal < kSignals; ++signal) {
    if (!std::exchange(lights_[signal].is_used, false)) continue;
    std::vector<SignalPixel>& totals = signals.lights[signal];
    totals.resize(kTilePixels);
    for (int pixel = 0; pixel < pixel_count; ++pixel) {
      Fixed3& sum = lights_[signal].sums[pixel];
      if ((sum[0] | sum[1] | sum[2]) == 0) continue;
      const Float3 light = take(sum) * units_[signal];
      const float mean = (light.r + light.g + light.b) * (1.0F / 3);
      totals[pixel].light += light;
      totals[pixel].square += mean * mean;
    }
  }
  for (int signal = 0; signal < kGuidedSignals; ++signal) {
    if (!std::exchange(guides_[signal].is_used, false)) continue;
    std::vector<GuidePixel>& totals = signals.guides[signal];
    totals.resize(kTilePixels);
    for (int pixel = 0; pixel < pixel_count; ++pixel) {
      GuideSum& sum = guides_[signal].sums[pixel];
      auto total = std::bit_cast<GuideValues>(totals[pixel]);
      for (std::size_t k = 0; k < sum.size(); ++k) total[k] += take(sum[k]);
      totals[pixel] = std::bit_cast<GuidePixel>(total);
    }
  }
}

}  // namespace tessera
