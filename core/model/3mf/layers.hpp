#pragma once

#include <array>

#include "core/model/3mf/atlas.hpp"
#include "core/model/3mf/properties.hpp"

namespace tessera::three_mf {

/// Turns a triangle's properties into one material with vertex colours or uvs. What those cannot show, it
/// bakes into atlases.
class Flattener {
 public:
  Flattener(Package& package, std::vector<NamedMaterial>& materials)
      : package_(package), materials_(materials) {}

  /// `own` is the object's own property, if any. The more `triangles` a mesh has, the fewer texels each gets.
  std::array<Paint, 3> flatten(std::array<const Paint*, 3> corners, const Paint* own, std::size_t triangles);

  /// Gives the last atlas to its material.
  void finish();

 private:
  using Layer = std::array<const Paint*, 3>;

  const Texture& texture_of(const Paint& paint) const;
  /// In linear light. None where a texture that does not tile has ended.
  std::optional<Color> color_of(const Layer& layer, Vec3 weights) const;
  Vec3 blended(std::span<const Layer> layers, Vec3 bare, Vec3 weights) const;
  std::array<Paint, 3> bake_gradient(const Layer& colors, glm::ivec2 size);
  std::array<Paint, 3> bake(glm::ivec2 size, const std::function<Vec3(Vec3)>& color_at);

  Package& package_;
  std::vector<NamedMaterial>& materials_;
  std::optional<Atlas> atlas_;
  std::size_t atlas_material_ = 0;
  std::optional<std::size_t> white_;
};

}  // namespace tessera::three_mf
