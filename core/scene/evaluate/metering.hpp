#pragma once

#include "core/base/system/simd_level.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Sets the exposure and the white balance that are "auto", from small pictures of a few frames. Those do not
/// depend on the picture's size or quality.
void meter_light(SceneData& scene, SimdLevel level);

}  // namespace tessera
