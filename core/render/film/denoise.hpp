#pragma once

#include <span>

#include "core/denoise/kernels.hpp"
#include "core/raster/lens.hpp"
#include "core/render/film/film.hpp"

namespace tessera {

/// Denoises a film from the top down, as its rows of tiles are drawn. The result does not depend on the
/// steps.
class FilmDenoiser {
 public:
  /// `is_learned` chooses the network over the wavelet filter.
  FilmDenoiser(std::span<FilmTile> tiles, const Development& how, const Lens& lens, DenoiseKernels kernels,
               bool is_learned)
      : tiles_(tiles), how_(how), lens_(lens), kernels_(kernels), is_learned_(is_learned) {}

  /// How many pixels away a signal still counts.
  static constexpr int reach(bool is_learned) { return is_learned ? 80 : 40; }

  /// Takes note of tiles that have all their subframes. Returns the row of pixels above which all can be
  /// denoised.
  int take(std::span<const FilmTile> drawn);

  /// Adds the smoothed signals of the tiles in `target` to their layers, and leaves the noisy ones as they
  /// are.
  void merge_smoothed(const Rect& target) const;

 private:
  struct FilteredSignal;

  void merge_smoothed(const FilteredSignal& row, const Rect& target) const;
  void load(const FilteredSignal& row, const Rect& window, NoisyImage& image,
            Surroundings* surroundings) const;

  std::span<FilmTile> tiles_;
  Development how_;
  Lens lens_;
  DenoiseKernels kernels_;
  bool is_learned_;
  /// By guide: around the tiles that have it, and the lowest row of pixels that does.
  std::array<Rect, kGuidedSignals> guided_{};
  std::array<int, kGuidedSignals> bottoms_{};
};

}  // namespace tessera
