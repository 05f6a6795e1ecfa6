#pragma once

#include <memory>

#include "core/image/pixels.hpp"

namespace tessera {

// The panoramas of the built-in studios, for a camera that looks towards their centres. Each is made on first
// use, and is the same object from then on.

std::shared_ptr<const FloatImage> packshot_studio();
std::shared_ptr<const FloatImage> tabletop_studio();

}  // namespace tessera
