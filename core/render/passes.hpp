#pragma once

#include <span>
#include <vector>

#include "core/render/context.hpp"
#include "core/render/renderer.hpp"

namespace tessera {

/// One image for each of `passes`, of the first thing that is not transparent at each pixel's centre.
std::vector<FloatImage> draw_passes(const DrawList& list, std::span<const Pass> passes,
                                    RenderContext& context);

}  // namespace tessera
