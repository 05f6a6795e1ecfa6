#pragma once

#include "core/render/renderer.hpp"
#include "core/render/shadow/shadows.hpp"

namespace tessera {

/// Whether the frame needs more than the byte canvas can do.
bool needs_film(const Snapshot& snapshot, const FrameRequest& request);

/// Sums the frame's subframes on a float film, and develops that into `image`, which has its size already.
FrameReport draw_on_film(const Snapshot& snapshot, const FrameRequest& request, RenderContext& context,
                         ShadowCache& shadows, Image& image);

/// How many rows of tiles are drawn at a time. A traced film is too large to keep whole.
int band_rows(const Snapshot& snapshot);

}  // namespace tessera
