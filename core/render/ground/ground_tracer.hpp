#pragma once

#include <functional>

#include "core/image/pixels.hpp"
#include "core/render/context.hpp"

namespace tessera {

/// Calls `trace(scene, lens)` with the scene as ray `number` of each pixel meets it, at its time and on its
/// lens.
using WithGroundScene =
    std::function<void(int number, const std::function<void(const TracedScene&, const Lens&)>& trace)>;

/// What the camera would see of the ground if nothing stood before it, denoised. For its shadow that is the
/// red, green and blue that reach it. Mirrored, it is the objects' light, and as alpha the share that meets
/// none.
FloatImage trace_ground(const Rect& picture, bool is_mirrored, float white, const WithGroundScene& with_scene,
                        RenderContext& context, std::int64_t& rays);

}  // namespace tessera
