#pragma once

#include <functional>

#include "core/scene/evaluate/stage.hpp"
#include "core/scene/figures/sketch.hpp"

namespace tessera {

/// Turns the snapshot into a sheet of four views of its objects, with their facts in words below. The views
/// are turned copies, side by side before one orthographic camera.
void draw_inspection(const SceneData& scene, const Stage::PlacedFigure& placed, double frame,
                     const std::function<Sketch(const Stage::PlacedFigure&)>& sketch_for, Snapshot& snapshot);

}  // namespace tessera
