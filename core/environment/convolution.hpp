#pragma once

#include "core/environment/radiance_map.hpp"

namespace tessera {

/// The mean of a map under the GGX lobe of a roughness, for a viewer who faces the surface. The map's width
/// is a power of two, and at least 16. The result has one row more: its rows lie on the edges of the map's,
/// so that the first and the last are the poles.
RadianceMap convolved_with_ggx(const RadianceMap& map, double roughness);

}  // namespace tessera
