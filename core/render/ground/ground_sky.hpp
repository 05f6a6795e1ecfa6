#pragma once

#include <span>

#include "core/path/ground.hpp"
#include "core/path/paths.hpp"

namespace tessera {

/// `axes` turns view space to the world's axes. With no light at all, the sky is taken to be even.
GroundSky ground_sky(const Lighting& lighting, std::span<const Sky> skies, const Mat3& axes);

}  // namespace tessera
