#pragma once

#include <cstdint>
#include <span>

#include "core/scene/scene_data.hpp"

namespace tessera {

// What is measured from the objects has one value for the whole animation, so that a frame is the same alone.

/// Of the vertices, which may be much less than a turned box.
Box exact_bounds(const Mesh& mesh, const Mat4& placement);

/// Of an object and its descendants, in its own space and before its own `Shaping`. With `kNoIndex`, of all
/// the objects before the scene's own section.
Box own_bounds(const SceneData& scene, std::uint32_t object);

void settle_fits(SceneData& scene);

/// Measures the ranges of colour maps and what figures need, once the fits are settled.
void settle_figures(SceneData& scene);

}  // namespace tessera
