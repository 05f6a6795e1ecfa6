#pragma once

#include <memory>

#include "core/image/pixels.hpp"

namespace tessera {

/// The panorama of the `packshot` studio, for a camera that looks towards its centre. It is made on first
/// use, and is the same object from then on.
std::shared_ptr<const FloatImage> packshot_studio();

}  // namespace tessera
