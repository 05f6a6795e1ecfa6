#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/mesh/surface.hpp"

namespace tessera {

/// Sends a ray along +X from each point, and tells of each triangle that it crosses: `sign` is 1 where it
/// leaves through a front. A ray through an edge crosses exactly one of the two sides. About linear in both
/// counts.
void for_each_crossing(const Surface& surface, std::span<const Vec3> points,
                       const std::function<void(std::size_t point, std::size_t triangle, int sign)>& visit);

}  // namespace tessera
