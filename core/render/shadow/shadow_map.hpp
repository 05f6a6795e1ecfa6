#pragma once

#include "core/render/context.hpp"
#include "core/shade/lighting.hpp"

namespace tessera {

/// What the list's view, which is a light's, sees of its casters.
ShadowMap draw_shadow_map(const DrawList& list, RenderContext& context);

}  // namespace tessera
