#pragma once

#include "core/render/shadow/shadows.hpp"
#include "core/shade/lighting.hpp"

namespace tessera {

/// The snapshot's lights in the camera's view space. `shadows` has an entry for each, and must outlive the
/// result.
Lighting lighting_in(const View& camera, const Snapshot& snapshot, std::span<const Shadow> shadows,
                     PanoramaCache& panoramas);

}  // namespace tessera
