#pragma once

#include <span>

#include "core/scene/evaluate/stage.hpp"

namespace tessera {

/// Adds the figures to a snapshot that is otherwise complete, as meshes on the screen.
void draw_figures(const SceneData& scene, std::span<const Stage::PlacedFigure> figures, double frame,
                  Snapshot& snapshot);

}  // namespace tessera
