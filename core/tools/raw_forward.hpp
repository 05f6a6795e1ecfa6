#pragma once

#include <cstdint>

#include "core/render/renderer.hpp"

namespace tessera {

/// What forward mapping does with exactly one point per texel, as under `"gaps": true`.
struct RawForward {
  /// Those that show a textured, four-cornered face which forward mapping can draw.
  std::int64_t pixels = 0;
  /// Those of them on which no point of that face lands.
  std::int64_t holes = 0;
  /// Those on which several do.
  std::int64_t overdrawn = 0;
  /// What the points were sent for: a picture's texels, a checker's cells, or both.
  bool sent_texels = false;
  bool sent_cells = false;
};

RawForward count_raw_forward(const Snapshot& snapshot, Renderer& renderer);

}  // namespace tessera
