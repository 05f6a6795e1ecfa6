#pragma once

#include "core/image/color.hpp"
#include "core/image/pixels.hpp"

namespace tessera {

/// In linear light, weighed by alpha, from a grid of its texels.
Vec3 mean_color(const Image& image);

}  // namespace tessera
