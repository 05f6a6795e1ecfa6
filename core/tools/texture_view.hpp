#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/render/renderer.hpp"

namespace tessera {

/// The instance and the texture point at each pixel's centre. Pixels are counted row by row.
class TextureView {
 public:
  TextureView(Snapshot snapshot, Renderer& renderer) {
    snapshot.nearby = nullptr;
    std::uint32_t id = 0;
    for (Instance& instance : snapshot.instances) instance.id = ++id;
    renderer.render_channels(snapshot, passes_);
  }

  std::size_t pixel_count() const { return passes_[0].image.values.size(); }

  std::optional<std::size_t> instance_at(std::size_t pixel) const {
    const auto id = static_cast<std::size_t>(passes_[0].image.values[pixel]);
    return id == 0 ? std::nullopt : std::optional(id - 1);
  }

  Vec2 uv_at(std::size_t pixel) const {
    return {passes_[1].image.values[3 * pixel], passes_[1].image.values[3 * pixel + 1]};
  }

 private:
  std::array<FilmChannel, 2> passes_{{{Pass::kId}, {Pass::kUv}}};
};

/// The length of a step in uv, in texels of the full-size picture.
inline double texels_along(Vec2 step, const Texture& texture) {
  const Image& image = texture.picture->image();
  return glm::length(Vec2(texture.uv_transform * Vec3(step, 0)) * Vec2(image.width, image.height));
}

}  // namespace tessera
