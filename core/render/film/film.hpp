#pragma once

#include <memory>
#include <optional>

#include "core/path/signals.hpp"
#include "core/render/canvas.hpp"
#include "core/render/film/path_budget.hpp"
#include "core/world/snapshot.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// Premultiplied, and summed over the subframes without clipping.
struct alignas(64) FilmLayer {
  TileSums sums = {};
};

/// One tile of the float film. A layer is made when something first falls on it.
struct FilmTile {
  Rect area;
  /// Light, which is exposed and tone-mapped.
  std::unique_ptr<FilmLayer> lit;
  /// Unlit colour, which comes out as it was typed.
  std::unique_ptr<FilmLayer> unlit;
  /// The light of paths, until it is denoised.
  TileSignals signals;
  std::optional<PathBudget> budget;
  /// With a ground: the alpha of all that lies before it, summed and laid out as a layer is.
  std::vector<float> before_ground;

  FilmLayer& layer(bool is_lit) {
    std::unique_ptr<FilmLayer>& wanted = is_lit ? lit : unlit;
    if (!wanted) wanted = std::make_unique<FilmLayer>();
    return *wanted;
  }
};

/// How the film becomes a picture.
struct Development {
  int subframes = 1;
  /// A factor.
  float exposure = 1;
  ToneMap tone_map = ToneMap::kNone;
  /// In linear light, premultiplied.
  Float4 background{0};
  /// It gets 16 bits if it has `low_bytes`.
  Image* image = nullptr;
  /// As in `FrameRequest`.
  FloatImage* light = nullptr;
  Float3 white_balance{1};
};

}  // namespace tessera
