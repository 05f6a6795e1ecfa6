#pragma once

#include "core/world/snapshot.hpp"

namespace tessera {

/// Takes the square from -1 to 1 in x and y, which faces +Z, to an area light's place.
Mat4 softbox_frame(const Light& light);

/// Whether paths have to meet any area light.
bool needs_softboxes(const Snapshot& snapshot);
/// With a glowing face for each area light, which hides from the camera and casts no shadow.
Snapshot with_softboxes(Snapshot snapshot);

}  // namespace tessera
