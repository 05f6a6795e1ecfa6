#pragma once

#include "core/scene/evaluate/geometry.hpp"
#include "core/scene/read/library.hpp"
#include "core/scene/read/node.hpp"

namespace tessera {

/// Reads those keys of an object that give its own geometry. The result may be built only if no fault was
/// noted.
Geometry read_geometry(const Fields& object, ObjectType type, bool on_screen, Library& library);

TextureFrameTracks read_texture_frame(const Node& node);

}  // namespace tessera
