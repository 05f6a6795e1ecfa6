#pragma once

#include "core/math/vec.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// Blends `layer` over `canvas` in linear light, with its top left corner at `at`. It must fit inside. Where
/// the layer is transparent, the canvas keeps its bytes, even the low ones of 16 bits.
void overlay(const Image& layer, glm::ivec2 at, Image& canvas);

}  // namespace tessera
