#pragma once

#include "core/base/warnings.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

// Parts that models bring for viewers that cast no shadows, and that would spoil real ones.

/// With a ground: hides each card with a baked shadow that lies under its model.
void hide_shadow_cards(SceneData& scene, Warnings& warnings);

/// Under traced light, and for a framed camera, which stands outside: lets the light in through single-sided
/// faces that are turned inwards around a model, as a toon outline or the walls of a doll's house are.
void open_enclosures(SceneData& scene);

}  // namespace tessera
