#pragma once

#include <map>
#include <span>

#include "core/shade/bound_material.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// For the instances of solid glass that are open sheets or panes: their material as that shape, by index.
std::map<std::uint32_t, BoundMaterial> shaped_glass(std::span<const Instance> instances,
                                                    std::span<const BoundMaterial> materials);

}  // namespace tessera
