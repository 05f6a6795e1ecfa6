#pragma once

#include <optional>

#include "core/scene/read/node.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// A texture's `scale`, `rotate` and `offset`, as far as they are given.
struct TextureTransform {
  std::optional<Track<Vec2>> scale;
  std::optional<Track<double>> rotate;
  std::optional<Track<Vec2>> offset;

  static TextureTransform read(const Fields& texture);
  bool empty() const { return !scale && !rotate && !offset; }
  /// What is not given stays as that texture has it.
  void apply_to(Slot slot, MaterialTracks& material) const;
};

}  // namespace tessera
