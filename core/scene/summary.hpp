#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/model.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// What a scene holds at frame 0. A mesh counts each time that it is placed.
struct SceneSummary {
  std::int64_t objects = 0;
  std::int64_t meshes = 0;
  std::int64_t vertices = 0;
  std::int64_t faces = 0;
  std::int64_t triangles = 0;
  std::int64_t lines = 0;
  std::int64_t points = 0;
  std::int64_t lights = 0;
  /// In the world, without screen quads.
  Box bounds;
  std::optional<Ground> ground;
  std::int64_t decals = 0;

  struct TextureEntry {
    int width = 0;
    int height = 0;
    bool opaque = true;
  };
  struct MaterialEntry {
    std::string name;
    std::string_view shading;
    std::string_view mapping;
    std::string_view draw;
    /// The key of each texture that it has, and the index of the picture in `textures`.
    std::vector<std::pair<std::string_view, std::size_t>> textures;
  };
  /// Only those that some object uses.
  std::vector<MaterialEntry> materials;
  std::vector<TextureEntry> textures;

  /// Those of the model files, each file's in its own order.
  std::vector<ModelCamera> cameras;
  std::vector<Clip> clips;
  std::vector<std::string> variants;
  std::vector<std::string> scalars;
  /// Whether or not they are used.
  std::int64_t model_lights = 0;
};

}  // namespace tessera
