#pragma once

#include "core/render/shadow/shadows.hpp"
#include "core/shade/lighting.hpp"

namespace tessera {

/// The lights in the camera's view space, with no exposure or tone map. `shadows` has an entry for each or is
/// empty, and must outlive the result.
Lighting lighting_in(const View& camera, std::span<const Light> lights, LightingMethod method,
                     std::span<const Shadow> shadows, PanoramaCache& panoramas);

}  // namespace tessera
