#pragma once

#include "core/scene/read/library.hpp"
#include "tessera/tessera.hpp"

namespace tessera {

/// Checks what a caller gives, and throws an `Error` that names the mesh or texture.
Supplied supplied_by(const SceneSource& source);

}  // namespace tessera
