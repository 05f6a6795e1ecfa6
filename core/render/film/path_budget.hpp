#pragma once

#include <array>
#include <vector>

#include "core/path/signals.hpp"
#include "core/raster/rect.hpp"
#include "core/render/film/subframes.hpp"
#include "core/shade/fragment_batch.hpp"

namespace tessera {

/// Which pixels of a tile still get paths, when they are spent where the noise is.
class PathBudget {
 public:
  /// Returns whether any pixel gets a path in this subframe.
  bool start_subframe(int subframe, const Effort& effort, const Rect& area);

  /// Notes the coverage of lit fragments, and gives that of the ones that get paths. Returns whether any
  /// does.
  bool admit(const FragmentBatch& batch, bool is_translucent, const Rect& area, const Row& coverage,
             Row& admitted);

  /// Closes the blocks whose noise is low enough, if a round of subframes has just ended.
  void review(int subframes, const Effort& effort, const Rect& area, const TileSignals& signals,
              float exposure);

  /// Scales each pixel's sums to what `effort.covering` subframes would give, with the variance that they
  /// have.
  void even_out(const Effort& effort, TileSignals& signals) const;

  int paths_at(int pixel) const { return pixels_[pixel].paths; }

 private:
  static constexpr int kBlock = 8;
  static constexpr int kColumns = kTileWidth / kBlock;
  static constexpr int kBlocks = kTilePixels / (kBlock * kBlock);

  static int block_of(int pixel) {
    return pixel / kTileWidth / kBlock * kColumns + pixel % kTileWidth / kBlock;
  }

  struct Pixel {
    /// Lit coverage, summed over the covering subframes and over those with a path.
    float covered = 0;
    float traced = 0;
    std::int16_t paths = 0;
    bool is_open = false;
  };

  std::vector<Pixel> pixels_;
  std::array<bool, kBlocks> is_closed_{};
  bool is_covering_ = true;
};

/// Of the mean over so many subframes, for the mean of its channels.
inline float variance_of(const SignalPixel& sums, float count) {
  const float mean = (sums.light.r + sums.light.g + sums.light.b) / (3 * count);
  return count == 1 ? sums.square : std::max(sums.square / count - mean * mean, 0.0F) / (count - 1);
}

}  // namespace tessera
