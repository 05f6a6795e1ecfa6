#pragma once

#include <array>
#include <vector>

#include "core/math/vec.hpp"
#include "core/raster/depth_tile.hpp"

namespace tessera {

/// The light of paths is summed in separate parts, since each is smooth along other edges.
enum Signal : std::int32_t {
  /// By the lobe that the path took at the surface that the camera sees. These have guides of their own.
  kDiffuseSignal,
  kGlossySignal,
  kRefractedSignal,
  /// The diffuse light that shadow rays from that surface found. It has sharp edges, and little noise.
  kDirectSignal,
  /// Not light, but the share of the background that shows through glass.
  kSeeThroughSignal,
  /// Sharp highlights, and all under direct light. The denoiser leaves it alone.
  kUnfilteredSignal,
};
inline constexpr int kGuidedSignals = 3;
inline constexpr int kSignals = 6;

/// Pixel x, y of a tile is at y · `kTileWidth` + x.
inline constexpr int kTilePixels = kTileWidth * kMaxTileHeight;

/// One signal at one pixel, summed over the subframes.
struct SignalPixel {
  Float3 light{0};
  /// Of each subframe's mean over red, green and blue.
  float square = 0;
};

/// What guides the denoiser at one pixel, summed likewise.
struct GuidePixel {
  /// What the light was multiplied by on its way to the camera, from the first surface that is no mirror or
  /// smooth glass. If the path ends before one, this is the light itself.
  Float3 albedo{0};
  /// The share of the pixel that has this signal. The next two are multiplied by it.
  float weight = 0;
  /// That of the surface that the camera sees, in view space, plus that of the one it mirrors or refracts.
  Float3 normal{0};
  float depth = 0;
};

/// They are summed alike, so a new guide is one more member above.
using GuideValues = std::array<float, sizeof(GuidePixel) / sizeof(float)>;

/// Each is empty until the tile has that signal.
struct TileSignals {
  std::array<std::vector<SignalPixel>, kSignals> lights;
  std::array<std::vector<GuidePixel>, kGuidedSignals> guides;
};

}  // namespace tessera
