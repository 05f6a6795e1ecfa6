#pragma once

#include "core/scene/read/materials.hpp"
#include "core/scene/read/node.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

std::vector<Decal> read_decals(const Fields& object, MaterialReader& materials);

}  // namespace tessera
