#pragma once

#include "core/scene/read/faults.hpp"
#include "core/scene/read/library.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Fills `scene` from its own document. Throws a `SceneError` that lists every fault.
void read_scene(SceneData& scene, Library& library, Faults& faults);

}  // namespace tessera
