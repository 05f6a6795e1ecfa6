#pragma once

#include <span>

#include "core/denoise/kernels.hpp"
#include "core/raster/lens.hpp"
#include "core/render/film/film.hpp"

namespace tessera {

/// Smooths the `light` of the tiles' signals, which are summed over so many subframes.
void denoise_signals(std::span<FilmTile> tiles, int subframes, const Lens& lens, DenoiseKernels kernels);

}  // namespace tessera
