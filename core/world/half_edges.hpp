#pragma once

#include <span>
#include <vector>

#include "core/world/mesh.hpp"

namespace tessera {

/// For each vertex, a number that it shares with those at the same position.
std::vector<std::uint32_t> places_of(std::span<const Vertex> vertices);

/// Takes the sides of faces, by the places of their ends, which are below `places`. Links those between the
/// same two places in a ring: a border leads to itself, and each side of an ordinary edge to the other.
std::vector<std::uint32_t> link_half_edges(std::span<const Segment> sides, std::size_t places);

}  // namespace tessera
