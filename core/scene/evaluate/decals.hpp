#pragma once

#include "core/base/warnings.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// The decals of `now`, which is `stated` at `frame`. On a clip they lie where they do at frame 0, and move
/// along.
std::vector<Part> decal_parts_of(const Content& stated, const Content& now, double frame);

void warn_of_stray_decals(const SceneData& scene, Warnings& warnings);

}  // namespace tessera
