#pragma once

#include "core/render/context.hpp"

namespace tessera {

/// Traces the shadow on the snapshot's ground into a texture, and adds a translucent quad that shows it. The
/// rest of the renderer then knows no ground, and mirrors and glass show the shadow like anything else.
Snapshot with_ground_drawn(const Snapshot& snapshot, RenderContext& context, std::int64_t& rays);

/// The colour that glass tints in that texture: the background over white, and never quite black.
Float3 paper_color(const ImageSettings& image);

}  // namespace tessera
